//! The fonts of figures. Noto Sans is built in, for Latin, Greek and Cyrillic. Other scripts come from the system.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::{Database, Source};
use ttf_parser::Face;

/// Helvetica and Arial are a little narrower than Noto Sans, so names still fit.
pub const FAMILIES: &str = "'Noto Sans', Helvetica, Arial, sans-serif";

static REGULAR: LazyLock<Metrics> = LazyLock::new(|| Metrics::new(notosans::REGULAR_TTF));
static BOLD: LazyLock<Metrics> = LazyLock::new(|| Metrics::new(notosans::BOLD_TTF));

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
    lacking.retain(|&character| REGULAR.face.glyph_index(character).is_none());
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

pub fn text_width(text: &str, size: f64) -> f64 {
    size * REGULAR.width(text)
}

pub fn bold_width(text: &str, size: f64) -> f64 {
    size * BOLD.width(text)
}

/// A built-in font, with the widths of its ASCII characters at hand.
struct Metrics {
    face: Face<'static>,
    ascii: Vec<f64>,
}

impl Metrics {
    fn new(bytes: &'static [u8]) -> Self {
        let face = Face::parse(bytes, 0).expect("a valid font");
        Self { ascii: ('\0'..='\x7f').map(|character| advance(&face, character)).collect(), face }
    }

    fn width(&self, text: &str) -> f64 {
        text.chars().map(|c| self.ascii.get(c as usize).copied().unwrap_or_else(|| advance(&self.face, c))).sum()
    }
}

/// A character that Noto Sans lacks is taken to be square, as Chinese ones are.
fn advance(face: &Face, character: char) -> f64 {
    let advance = face.glyph_index(character).and_then(|glyph| face.glyph_hor_advance(glyph));
    advance.map_or(1.0, |advance| f64::from(advance) / f64::from(face.units_per_em()))
}
