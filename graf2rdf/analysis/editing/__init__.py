"""Changing the graph: deleting, moving, conjoining, reattaching, and SPARQL Update."""

from graf2rdf.analysis.editing.changes import Change
from graf2rdf.analysis.editing.conjoining import Conjoin
from graf2rdf.analysis.editing.deleting import Delete
from graf2rdf.analysis.editing.editing import Edit, EditSummary, edit, edit_document
from graf2rdf.analysis.editing.moving import Move, Reattach
from graf2rdf.analysis.editing.updating import Update

__all__ = [
    "Change",
    "Conjoin",
    "Delete",
    "Edit",
    "EditSummary",
    "Move",
    "Reattach",
    "Update",
    "edit",
    "edit_document",
]
