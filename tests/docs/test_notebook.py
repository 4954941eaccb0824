"""The example notebook runs in a real Jupyter kernel, and shows its pictures."""

import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient


@pytest.mark.slow
def test_the_example_notebook(tmp_path):
    notebook = nbformat.read(ROOT / "data" / "notebooks" / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    assert "within 50 km of Effelsberg" in shown[0]["text/html"]
    assert "data:image/png" in shown[0]["text/html"]
    assert "image/png" in shown[2]
    assert (tmp_path / "results" / "munich" / "layers.gpkg").is_file()
