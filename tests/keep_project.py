"""Adds the current format's file to tests/data/projects: `python -m tests.keep_project`."""

import json

from core.project.subject import subject_of
from core.storage import save_project
from core.storage._project_format import FORMAT_VERSION
from core.storage.results import document_of
from tests.helpers import DATA
from tests.projects import whole_project

if __name__ == "__main__":
    path, project = DATA / f"projects/format-{FORMAT_VERSION}.stopout", whole_project()
    if path.exists():
        raise SystemExit(f"{path.name} exists, and a released format's file never changes.")
    save_project(project, path)
    results = {s.name: document_of(subject_of(project.switched(s.name))) for s in project.scenarios}
    path.with_suffix(".json").write_text(json.dumps(results, separators=(",", ":")))
