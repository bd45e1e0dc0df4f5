"""The list of studies."""

from tailrace.tables.columns import SOURCE_FILE, STUDY
from tailrace.tables.declare import Table, flag, text

STUDIES = Table(
    "studies",
    "The bundled studies and the user's.",
    key=(STUDY,),
    values=(
        text("kind", "The method, which decides the tables that hold the results."),
        text("title", "What the study is about."),
        text("source", "The report or other origin of its inputs."),
        SOURCE_FILE,
        flag("is_bundled", "Whether it comes with Tailrace, and is not the user's."),
    ),
)
