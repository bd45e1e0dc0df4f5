import numpy as np
import pandas as pd
import pytest

from tailrace.records.days import dates_of, month_number


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_days_and_months_are_numpys_own_either_side_of_1970(unit):
    stamps = pd.date_range("1899-12-30 18:00", "2001-03-02", freq="35h", unit=unit)[::-1]
    date = dates_of(pd.DataFrame({"date": stamps}))
    np.testing.assert_array_equal(date, stamps.to_numpy().astype("datetime64[D]"))
    np.testing.assert_array_equal(month_number(date), date.astype("datetime64[M]").astype(int))
