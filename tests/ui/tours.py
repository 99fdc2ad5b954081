"""Reading a tour's file in tests."""

import json
import re


def pages_in(html):
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])

    def unpack(value):
        if isinstance(value, dict):
            return (
                unpack(data["shared"][value["$"]])
                if "$" in value
                else {k: unpack(v) for k, v in value.items()}
            )
        return [unpack(item) for item in value] if isinstance(value, list) else value

    return unpack(data["pages"])


def words(html):
    """The text in sight: without tags, or the definitions that show on hover."""
    return re.sub(r'<span role="tooltip">.*?</span>|<[^>]*>', "", html)
