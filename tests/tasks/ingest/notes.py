"""A reader's notes in a form that a test can compare."""


def told(checked):
    """The kind and the arguments of each of an input's notes, by code."""
    return {note.code: (note.kind, note.arguments) for note in checked.notes}
