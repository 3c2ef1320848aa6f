"""The way from an example's note to the model that it speaks of."""

from workbench.state.analysis import Dataset, example_dataset
from workbench.text import describing
from workbench.ui import page


def model_button(data: Dataset) -> None:
    """Only for the example as it comes, since the note says nothing of another range or column."""
    if (example := data.source.example) and data == example_dataset(data.source.name):
        look = {"key": "example_model", "type": "tertiary", "help": describing.full_name(example.model)}
        choices = {"model": example.model, "method": "ml", "start": None}
        page.next_button("estimate", "Set up the model that the note describes", primary=False, look=look, **choices)
