"""A PDF that needs a system font which cannot be embedded."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString


def write_cff2_font(path: Path, character: str) -> None:
    """Its one glyph is a triangle."""
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder([".notdef", "triangle"])
    font.setupCharacterMap({ord(character): "triangle"})
    font.setupNameTable({"familyName": "Triangle", "styleName": "Regular", "psName": "Triangle"})
    font.setupFvar([("wght", 100, 400, 900, "Weight")], [])
    triangle = T2CharString(program=[0, 0, "rmoveto", 777, 0, -300, 700, "rlineto"])
    # With no region of variation, ttf-parser finds no outline.
    font.setupCFF2({".notdef": T2CharString(program=[]), "triangle": triangle}, regions=[{"wght": (0, 1, 1)}])
    font.setupHorizontalMetrics({".notdef": (800, 0), "triangle": (800, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupOS2()
    font.setupPost()
    font.save(path)


def test_a_cff2_font_is_drawn_as_shapes(
    start_server: Callable[..., Any], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    write_cff2_font(tmp_path / "triangle.otf", "蜂")
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    server = start_server()

    def page(name: str) -> pypdf.PageObject:
        job = server.fit(f"node,a,b,c,d\n{name},3,0,5,2\nfox,4,1,6,2\nowl,0,7,1,3\n".encode())
        pdf = server.get(job["links"]["graph"], format="pdf").content
        return pypdf.PdfReader(io.BytesIO(pdf), strict=True).pages[0]

    as_text, as_shapes = page("bee"), page("蜂")
    assert "fox" in as_text.extract_text()
    assert as_shapes.extract_text() == ""
    assert len(as_shapes["/Contents"].get_data()) > 2 * len(as_text["/Contents"].get_data())
