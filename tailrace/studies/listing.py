"""A study's row in the list of studies."""

import pandas as pd

from tailrace.studies.files import StudyFile


def list_study(study: StudyFile, source_file: str) -> dict[str, pd.DataFrame]:
    row = {
        "study": study.id,
        "kind": study.kind,
        "title": str(study.fields.get("title") or study.id),
        "source": str(study.fields.get("source") or ""),
        "source_file": source_file,
        "is_bundled": study.is_bundled,
    }
    return {"studies": pd.DataFrame([row])}
