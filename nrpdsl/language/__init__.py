"""Ward files to the model, and back."""

from nrpdsl.language.formatting import format_source
from nrpdsl.language.phrases import rule_text
from nrpdsl.language.printing import dumps
from nrpdsl.language.reading import parse
from nrpdsl.language.validation import validate

__all__ = ["dumps", "format_source", "parse", "rule_text", "validate"]
