import pytest

from tailrace.studies.sizing.turbine_selection import speed_rpm, typical_specific_speed


@pytest.mark.parametrize(
    ("head_ft", "shaft_kw", "jets", "selected_rpm"),
    [(1149, 41_186, 4, 327.27), (540, 5094, 2, 276.9)],
)
def test_usual_speed_is_near_that_of_the_central_utah_turbines(
    head_ft, shaft_kw, jets, selected_rpm
):
    usual = speed_rpm(typical_specific_speed("pelton", head_ft, jets), head_ft, shaft_kw)
    assert usual == pytest.approx(selected_rpm, rel=0.1)


def test_only_peltons_have_jets():
    assert typical_specific_speed("francis", 300, 4) == typical_specific_speed("francis", 300, 1)
