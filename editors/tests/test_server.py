"""Drives `vprpc lsp` with pytest-lsp, which poses as VS Code or as a client of few means."""

import asyncio
import os
import random
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig, LanguageClient

pytestmark = pytest.mark.asyncio

BASE = """\
set Städte;   # where x_1 is sold
# What it costs
# to go there.
param cost{Städte};

param limit;
/* at most this many */

var open{Städte} binary;
"""
MAIN = """\
include "base.mod";
/* 🚚é */ minimize total: sum{s in Städte} cost[s] * open[s];
s.t. few: sum{s in Städte} open[s] <= limit;
include "mend.mod";
printf "ran" > "ran.txt";
"""
MEND = """\
@repair model Mend {
    @sets(open) var keep{Städte} binary;
    maximize kept: sum{s in Städte: open[s].val > 0} keep[s];
}
"""
DATA = "param: Städte: cost := a 1  b 2;\nparam limit := 1;\n"
FILES = {"base.mod": BASE, "main.mod": MAIN, "mend.mod": MEND, "sample.dat": DATA}


def units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def cut(text: str, position: types.Position) -> int:
    """Returns the index in text of a position in UTF-16 code units."""
    lines = text.splitlines(keepends=True)
    start = "".join(lines[position.line : position.line + 1]).encode("utf-16-le")[
        : 2 * position.character
    ]
    return len("".join(lines[: position.line])) + len(
        start.decode("utf-16-le", "ignore")
    )


def applied(text: str, edits: Any) -> str:
    for edit in reversed(edits):
        start, end = cut(text, edit.range.start), cut(text, edit.range.end)
        text = text[:start] + edit.new_text + text[end:]
    return text


class Editor:
    """A folder of files, some of which are open."""

    def __init__(self, client: LanguageClient, folder: Path) -> None:
        self.client, self.folder = client, folder
        self.texts = dict(FILES)
        self.versions: dict[str, int] = {}
        for name, text in FILES.items():
            (folder / name).write_text(text, encoding="utf-8")

    def uri(self, name: str) -> str:
        return (self.folder / name).as_uri()

    def document(self, name: str) -> types.TextDocumentIdentifier:
        return types.TextDocumentIdentifier(self.uri(name))

    def type(self, name: str, text: str) -> None:
        """Opens or changes a buffer, and saves nothing."""
        self.texts[name] = text
        version = self.versions[name] = self.versions.get(name, 0) + 1
        if version == 1:
            item = types.TextDocumentItem(self.uri(name), "vprpc", version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            self.client.text_document_did_change(
                types.DidChangeTextDocumentParams(
                    types.VersionedTextDocumentIdentifier(version, self.uri(name)),
                    [types.TextDocumentContentChangeWholeDocument(text)],
                )
            )

    def at(self, name: str, before: str) -> dict[str, Any]:
        """Places the cursor just after the first occurrence of some text."""
        text = self.texts[name]
        lines = text[: text.index(before) + len(before)].split("\n")
        position = types.Position(len(lines) - 1, units(lines[-1]))
        return {"text_document": self.document(name), "position": position}

    def shown(self, uri: str, span: types.Range) -> tuple[str, int, str]:
        name = uri.rsplit("/", 1)[1]
        text = self.texts[name]
        return (
            name,
            span.start.line + 1,
            text[cut(text, span.start) : cut(text, span.end)],
        )

    async def expect(self, name: str, *wanted: tuple[str, int, str]) -> None:
        """Waits for a file's diagnostics to be these: code, line and underlined text."""
        uri, found = self.uri(name), None
        for _ in range(6000):
            if uri in self.client.diagnostics:
                diagnostics = self.client.diagnostics[uri]
                found = tuple(
                    (d.code, *self.shown(uri, d.range)[1:]) for d in diagnostics
                )
                if found == wanted:
                    return
            await asyncio.sleep(0.005)
        assert found == wanted

    async def definitions(self, name: str, before: str) -> list[tuple[str, int, str]]:
        params = types.DefinitionParams(**self.at(name, before))
        found: Any = await self.client.text_document_definition_async(params)
        return [self.shown(place.uri, place.range) for place in found]

    async def rename(self, name: str, before: str, new_name: str) -> dict[str, str]:
        params = types.RenameParams(**self.at(name, before), new_name=new_name)
        edit: Any = await self.client.text_document_rename_async(params)
        names = {uri.rsplit("/", 1)[1]: edits for uri, edits in edit.changes.items()}
        return {name: applied(self.texts[name], edits) for name, edits in names.items()}

    async def offered(self, name: str, before: str) -> set[str]:
        params = types.CompletionParams(**self.at(name, before))
        items: Any = await self.client.text_document_completion_async(params)
        return {item.label for item in items}

    async def outline(self, name: str) -> list[Any]:
        params = types.DocumentSymbolParams(self.document(name))
        symbols: Any = await self.client.text_document_document_symbol_async(params)
        return [
            (s.name, [c.name for c in s.children]) if s.children else s.name
            for s in symbols
        ]

    async def formatted(self, name: str) -> str:
        options = types.FormattingOptions(tab_size=2, insert_spaces=False)
        params = types.DocumentFormattingParams(self.document(name), options)
        return applied(
            self.texts[name], await self.client.text_document_formatting_async(params)
        )


SERVER = ClientServerConfig(
    server_command=[os.environ.get("VPRPC_EXECUTABLE", "vprpc"), "lsp"]
)


@pytest_lsp.fixture(config=SERVER)
async def client(lsp_client: LanguageClient) -> AsyncIterator[None]:
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()
    assert not [m for m in lsp_client.log_messages if "internal error" in m.message]


@pytest.fixture
def editor(client: LanguageClient, tmp_path: Path) -> Editor:
    return Editor(client, tmp_path)


async def test_diagnostics_follow_unsaved_buffers_across_includes(
    editor: Editor,
) -> None:
    editor.type("main.mod", MAIN.replace("cost[s]", "cots[s]").replace("\n", "\r\n"))
    await editor.expect("main.mod", ("undeclared", 2, "cots"))
    editor.type(
        "base.mod", BASE.replace("cost{", "cots{").replace("open{Städte}", "open")
    )
    await editor.expect("main.mod", ("arity", 2, "open[s]"), ("arity", 3, "open[s]"))
    await editor.expect(
        "mend.mod", ("annotation", 2, "open"), ("arity", 3, "open[s].val")
    )
    editor.type("base.mod", BASE.replace("cost{", "cots{"))
    await editor.expect("main.mod")
    await editor.expect("mend.mod")


async def test_a_part_and_a_data_file_are_checked_with_their_model(
    editor: Editor,
) -> None:
    editor.type("mend.mod", MEND)
    await editor.expect("mend.mod")
    editor.type("sample.dat", DATA.replace("b 2", "b two"))
    await editor.expect("sample.dat", ("data", 1, "two"))


async def test_no_statement_is_run(editor: Editor) -> None:
    target = editor.folder / "ran.txt"
    editor.type(
        "loud.mod", f'printf "ran" > "{target}";\nprintf "noise";\ncheck 1 = 0;\n'
    )
    await editor.expect("loud.mod")
    assert not target.exists()


async def test_definitions_and_references(editor: Editor) -> None:
    editor.type("main.mod", MAIN)
    assert await editor.definitions("main.mod", "} co") == [("base.mod", 4, "cost")]
    assert await editor.definitions("main.mod", "cost[") == [("main.mod", 2, "s")]
    assert await editor.definitions("main.mod", '"bas') == [("base.mod", 1, "")]
    assert await editor.definitions("main.mod", "🚚") == []
    assert await editor.definitions("sample.dat", "param li") == [
        ("base.mod", 6, "limit")
    ]
    params = types.ReferenceParams(
        types.ReferenceContext(False), **editor.at("main.mod", "* op")
    )
    found: Any = await editor.client.text_document_references_async(params)
    assert [editor.shown(place.uri, place.range) for place in found] == [
        ("main.mod", 2, "open"),
        ("main.mod", 3, "open"),
        ("mend.mod", 2, "open"),
        ("mend.mod", 3, "open"),
    ]


async def test_rename_reaches_includes_and_data(editor: Editor) -> None:
    editor.type("main.mod", MAIN)
    everywhere = {name: text.replace("Städte", "Towns") for name, text in FILES.items()}
    assert await editor.rename("main.mod", "in Stä", "Towns") == everywhere
    dummy = MAIN.replace(
        "{s in Städte} cost[s] * open[s]", "{t in Städte} cost[t] * open[t]"
    )
    assert await editor.rename("main.mod", "cost[", "t") == {"main.mod": dummy}


async def test_rename_keeps_the_names_of_columns(editor: Editor) -> None:
    text = 'set S;\nparam p{S};\ntable t IN "CSV" "f.csv": S <- [K], p;\n'
    editor.type("table.mod", text)
    wanted = text.replace("p{", "q{").replace("p;", "q ~ p;")
    assert await editor.rename("table.mod", "param ", "q") == {"table.mod": wanted}


async def test_rename_refuses_to_change_the_meaning(editor: Editor) -> None:
    editor.type("main.mod", MAIN)
    for name in ["limit", "s", "in", "a b", ""]:
        with pytest.raises(JsonRpcException, match="will not do|not a name"):
            await editor.rename("main.mod", "} co", name)
    editor.type("mend.mod", MEND.replace("keep[s]", "keep[s] * limit"))
    with pytest.raises(JsonRpcException, match="will not do"):
        await editor.rename("mend.mod", "maximize ke", "limit")
    editor.type("main.mod", MAIN + "display cost[;\n")
    with pytest.raises(JsonRpcException, match="main.mod:6"):
        await editor.rename("main.mod", "} co", "price")


async def test_hover_shows_the_declaration_and_its_comment(editor: Editor) -> None:
    editor.type("main.mod", MAIN)
    for before, wanted in {
        "in St": "```vprpc\nset Städte;\n```\n\nwhere x\\_1 is sold",
        "} co": "```vprpc\nparam cost{Städte};\n```\n\nWhat it costs to go there.",
        "<= li": "```vprpc\nparam limit;\n```\n\nat most this many",
        "* op": "```vprpc\nvar open{Städte} binary;\n```",
        "cost[": "```vprpc\ns in Städte\n```",
    }.items():
        params = types.HoverParams(**editor.at("main.mod", before))
        hover: Any = await editor.client.text_document_hover_async(params)
        assert hover.contents.value == wanted


async def test_a_half_typed_file_completes_and_has_an_outline(editor: Editor) -> None:
    typed = "s.t. more{(a,b) in Pairs}: sum{c in Städte} op\nvar later;\n"
    editor.type(
        "main.mod", MAIN + typed + "for{k in Städte} { display 1; display k; }\n@"
    )
    offered = await editor.offered("main.mod", "c in Städte} op")
    assert offered >= {"open", "cost", "a", "b", "c", "sum", "card"}
    assert not offered & {"keep", "later", "s", "k"}
    assert await editor.offered("main.mod", "1; display ") >= {"k", "later"}
    assert await editor.offered("main.mod", "@") >= {"dualize", "block"}
    assert await editor.offered("main.mod", "/* 🚚") == set()
    assert await editor.offered("mend.mod", "open[s].") >= {"val", "dual"}
    assert await editor.outline("main.mod") == ["total", "few", "more", "later"]
    editor.type("mend.mod", MEND.replace("    max", "    param half :=\n    max"))
    assert await editor.outline("mend.mod") == [("Mend", ["keep", "half", "kept"])]


async def test_formatting(editor: Editor) -> None:
    editor.type("new.mod", "var   x>=0 ;# é\r\nminimize z:x;#🚚")
    assert (
        await editor.formatted("new.mod")
        == "var x >= 0;      # é\r\nminimize z: x;   #🚚\r\n"
    )
    editor.type("new.mod", "var   x>= ;")
    assert await editor.formatted("new.mod") == "var   x>= ;"


async def test_no_input_brings_it_down(editor: Editor) -> None:
    os.mkfifo(editor.folder / "pipe.mod")
    seeded = random.Random(17)
    texts = [
        "",
        "\0",
        "(" * 50_000,
        "for{1..2} " * 5000,
        'include "pipe.mod"; include "main.mod";',
    ]
    for _ in range(60):
        whole = BASE + MAIN + MEND + "data;" + DATA
        start = seeded.randrange(len(whole))
        junk = seeded.choice(["", "{", "}", "'", "/*", "@", ";", "🚚", "\r"])
        texts.append(
            whole[:start] + junk + whole[start + seeded.choice([0, 3, 30, 999]) :]
        )
    client, document = editor.client, editor.document("main.mod")
    for text in texts:
        editor.type("main.mod", text)
        at = types.Position(seeded.randrange(25), seeded.randrange(60))
        await editor.outline("main.mod")
        await editor.formatted("main.mod")
        await client.text_document_hover_async(types.HoverParams(document, at))
        await client.text_document_completion_async(
            types.CompletionParams(document, at)
        )
    client.protocol.notify("no/suchMethod", None)
    editor.type("main.mod", MAIN + "display nothing;")
    await editor.expect("main.mod", ("undeclared", 6, "nothing"))


@pytest_lsp.fixture(config=SERVER)
async def plain_client(lsp_client: LanguageClient) -> AsyncIterator[None]:
    yield
    lsp_client.exit(None)


async def test_a_plain_client_from_start_to_end(
    plain_client: LanguageClient, tmp_path: Path
) -> None:
    client, editor = plain_client, Editor(plain_client, tmp_path)
    outline = types.DocumentSymbolParams(editor.document("mend.mod"))
    client.capabilities = types.ClientCapabilities()  # Or it would send nothing yet.
    with pytest.raises(JsonRpcException, match="not initialized"):
        await client.text_document_document_symbol_async(outline)
    params = types.InitializeParams(
        types.ClientCapabilities(), root_uri=tmp_path.as_uri()
    )
    assert (
        await client.initialize_session(params)
    ).capabilities.rename_provider is True

    # Only a search of the root finds the model that includes this part.
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "top.mod").write_text('param n; include "a/b/part.mod";')
    editor.type("a/b/part.mod", "var x <= n + m;")
    editor.texts["part.mod"] = editor.texts["a/b/part.mod"]
    await editor.expect("a/b/part.mod", ("undeclared", 1, "m"))

    editor.type("main.mod", MAIN)
    editor.type("mend.mod", MEND)
    hover: Any = await client.text_document_hover_async(
        types.HoverParams(**editor.at("main.mod", "<= lim"))
    )
    assert hover.contents == types.MarkupContent(
        types.MarkupKind.PlainText, "param limit;\n\nat most this many"
    )
    symbols: Any = await client.text_document_document_symbol_async(outline)
    assert [(s.container_name, s.name) for s in symbols] == [
        (None, "Mend"),
        ("Mend", "keep"),
        ("Mend", "kept"),
    ]
    editor.type("base.mod", BASE)
    symbols = await client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.document("main.mod"))
    )
    items: Any = await client.text_document_completion_async(
        types.CompletionParams(**editor.at("main.mod", "<= lim"))
    )
    assert max(entry.kind for entry in [*symbols, *items]) <= 18

    await client.shutdown_async(None)
    with pytest.raises(JsonRpcException, match="shut down"):
        await client.text_document_document_symbol_async(outline)
