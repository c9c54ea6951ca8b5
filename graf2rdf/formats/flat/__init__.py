"""Exports for tools that know no graph. Each tells what it had to leave out."""

from graf2rdf.formats.base import FileWriter, Format
from graf2rdf.formats.flat.columns import write_columns
from graf2rdf.formats.flat.inline import write_inline
from graf2rdf.formats.flat.tagged import write_monoconc, write_nltk, write_wordsmith

_SETTINGS = {
    "tokens": "the layer whose tokens are the words of a flat export",
    "tag": "the feature that holds a token's tag in a flat export",
}

FORMATS = [
    Format(
        "inline",
        "The text with its annotations as XML elements",
        (".inline.xml",),
        writer=FileWriter(write_inline),
    ),
    *(
        Format(name, description, (extension,), writer=FileWriter(write), settings=_SETTINGS)
        for name, description, extension, write in (
            ("nltk", "word/TAG, for NLTK's TaggedCorpusReader", ".pos", write_nltk),
            ("bie", "CoNLL columns with B-I-E span tags", ".bie", write_columns),
            ("monoconc", "word_TAG with span tags, for MonoConc", ".monoconc.txt", write_monoconc),
            (
                "wordsmith",
                "<TAG>word with span tags, for WordSmith",
                ".wordsmith.txt",
                write_wordsmith,
            ),
        )
    ),
]
