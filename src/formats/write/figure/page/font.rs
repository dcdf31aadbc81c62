//! The fonts of figures. Noto Sans is built in, for Latin, Greek and Cyrillic. Other scripts come from the system.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::{Database, Source};
use ttf_parser::Face;

/// A viewer that lacks Noto Sans takes a narrower font, so names still fit.
pub const FAMILIES: &str = "'Noto Sans', Helvetica, Arial, sans-serif";
/// Enough for nearly every species.
const MAX_CHARACTERS: usize = 36;

static REGULAR: LazyLock<Face> = LazyLock::new(|| Face::parse(notosans::REGULAR_TTF, 0).expect("a valid font"));

static BUILT_IN: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    for bytes in [notosans::REGULAR_TTF, notosans::BOLD_TTF] {
        fonts.load_font_source(Source::Binary(Arc::new(bytes)));
    }
    Arc::new(fonts)
});

/// The fonts to draw these characters with, and whether they have them all.
///
/// The system's are searched only when they are needed, and each time, so that one that is installed later is found.
pub fn fonts_for(characters: &BTreeSet<char>) -> (Arc<Database>, bool) {
    let is_drawn = |character: &char| !character.is_control() && !character.is_whitespace();
    let mut lacking: Vec<char> = characters.iter().copied().filter(is_drawn).collect();
    lacking.retain(|&character| REGULAR.glyph_index(character).is_none());
    if lacking.is_empty() {
        return (BUILT_IN.clone(), true);
    }
    let mut fonts = Database::clone(&BUILT_IN);
    fonts.load_system_fonts();
    for face in fonts.faces() {
        if lacking.is_empty() {
            break;
        }
        fonts.with_face_data(face.id, |bytes, index| {
            if let Ok(face) = Face::parse(bytes, index) {
                lacking.retain(|&character| face.glyph_index(character).is_none());
            }
        });
    }
    (Arc::new(fonts), lacking.is_empty())
}

/// A character that Noto Sans lacks is taken to be square, as Chinese ones are.
pub fn text_width(text: &str, size: f64) -> f64 {
    let em = REGULAR.units_per_em();
    let advance = |character| REGULAR.glyph_index(character).and_then(|glyph| REGULAR.glyph_hor_advance(glyph));
    size * text.chars().map(|character| f64::from(advance(character).unwrap_or(em))).sum::<f64>() / f64::from(em)
}

/// A name that is short enough for a figure.
pub fn shorten(name: &str) -> Cow<'_, str> {
    if name.chars().count() <= MAX_CHARACTERS {
        return name.into();
    }
    // Lineages and accession numbers tend to differ at their ends.
    let characters: Vec<char> = name.chars().collect();
    let head = &characters[..MAX_CHARACTERS / 3];
    let tail = &characters[characters.len() - 2 * MAX_CHARACTERS / 3..];
    head.iter().chain(&['…']).chain(tail).collect::<String>().into()
}
