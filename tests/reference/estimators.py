"""The values that estimators.R wrote."""

import json
from pathlib import Path

R = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
