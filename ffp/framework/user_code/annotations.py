"""A user's annotations, which may name what was imported only for a type checker.

From Python 3.14 they are evaluated when they are first read, and such a name would raise then.
"""

import inspect
import sys
from typing import Any

if sys.version_info >= (3, 14):
    from annotationlib import Format, get_annotations

    def signature_of(function: Any) -> inspect.Signature:
        return inspect.signature(function, annotation_format=Format.FORWARDREF)

    def annotations_of(function: Any) -> dict[str, Any]:
        return get_annotations(function, format=Format.FORWARDREF)

else:
    signature_of, annotations_of = inspect.signature, inspect.get_annotations
