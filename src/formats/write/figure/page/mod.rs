//! A figure as SVG elements, and the files that are made of them.
//!
//! There is no CSS, so that Inkscape, Illustrator and LaTeX's converters show what a browser does.

mod extent;
pub(super) mod font;
pub(super) mod key;
mod png;
pub(super) mod words;

use std::collections::BTreeSet;
use std::io::{self, Write};

pub use extent::Extent;
use resvg::usvg;

use super::{IsAbandoned, go_on};
use crate::formats::write::format::Format;
use crate::formats::write::text::Xml;

pub const FORMATS: [Format; 3] = [Format::Svg, Format::Pdf, Format::Png];
pub(super) const INK: &str = "#1c2430";
pub(super) const MUTED: &str = "#5b6675";
pub(super) const RULE: &str = "#d5d9df";
/// In print a pixel is half a point unless a width is given, so that the smallest names have 6 points.
const MM_A_PIXEL: f64 = MM_AN_INCH / 144.0;
/// The width and the height of a journal's page, 183 by 247 mm.
pub(super) const PRINTED: [f64; 2] = [1040.0, 1400.0];
const MM_AN_INCH: f64 = 25.4;
const PNG_DOTS_AN_INCH: f64 = 300.0;
/// No user's text has this, as its quote would be escaped.
const TEXT_LENGTH: &str = "textLength=\"";
const END: &str = "</svg>\n";

/// A figure, drawn from the top down.
pub struct Page {
    title: String,
    pub(super) width: f64,
    /// As far as it has been drawn.
    pub(super) height: f64,
    elements: String,
    /// Those that the fonts must have.
    characters: BTreeSet<char>,
    /// All but its size.
    extent: Extent,
}

impl Page {
    pub(super) fn new(title: &str, width: f64) -> Self {
        Self {
            title: title.to_owned(),
            width,
            height: 0.0,
            elements: String::new(),
            characters: BTreeSet::new(),
            extent: Extent::default(),
        }
    }

    /// Adds an element, or a tag that opens or closes a group. It holds no user's text, or has it escaped.
    pub(super) fn push(&mut self, element: &str) {
        self.extent.shapes += element.matches('<').count() - element.matches("</").count();
        self.elements.push_str(element);
        self.elements.push('\n');
    }

    /// Adds text whose baseline starts at this place, unless its `attributes` anchor it otherwise.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.characters.extend(text.chars());
        self.extent.texts += 1;
        self.extent.characters += text.chars().count();
        self.push(&format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, Xml(text)));
    }

    /// Adds text that has others close beside it. It keeps this `width` in a viewer that has to take another font.
    pub(super) fn text_of_width(&mut self, position: [f64; 2], attributes: &str, text: &str, width: f64) {
        self.text(position, &format!(r#"{attributes} {TEXT_LENGTH}{width:.1}" lengthAdjust="spacingAndGlyphs""#), text);
    }

    pub fn extent(&self) -> Extent {
        Extent { size: [self.width, self.height], ..self.extent }
    }

    pub fn write(
        mut self,
        format: Format,
        width_mm: Option<f64>,
        is_abandoned: IsAbandoned,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        go_on(is_abandoned)?;
        let extent = self.extent();
        extent.check(format, width_mm).map_err(io::Error::other)?;
        match format {
            Format::Svg => {
                [&self.start(width_mm), &self.elements, END].iter().try_for_each(|part| out.write_all(part.as_bytes()))
            }
            Format::Pdf => {
                let tree = self.take_tree(format, is_abandoned)?;
                let page = svg2pdf::PageOptions { dpi: (MM_AN_INCH / extent.mm_a_pixel(width_mm)) as f32 };
                let convert = |embed_text| {
                    svg2pdf::to_pdf(&tree, svg2pdf::ConversionOptions { embed_text, ..Default::default() }, page)
                };
                // A system font that cannot be embedded, such as a variable CFF2 one, is drawn as outlines.
                let pdf = convert(true).or_else(|_| convert(false));
                out.write_all(&pdf.map_err(|error| io::Error::other(error.to_string()))?)
            }
            Format::Png => {
                let tree = self.take_tree(format, is_abandoned)?;
                png::write(&tree, [self.width, self.height.ceil()], extent.png_scale(width_mm), is_abandoned, out)
            }
            other => Err(other.cannot_hold("a figure")),
        }
    }

    /// Turns the elements into what is converted to this format.
    fn take_tree(&mut self, format: Format, is_abandoned: IsAbandoned) -> io::Result<usvg::Tree> {
        let (fontdb, has_all) = font::fonts_for(&self.characters);
        if !has_all {
            let note = "No font that is installed has some of the names' characters. The SVG keeps them.";
            self.text([16.0, self.height + 4.0], &format!(r#"font-size="12" fill="{MUTED}""#), note);
            self.height += 18.0;
        }
        // Here the font is the one that was measured, and scaled letters would not be words in a PDF.
        let mut svg = std::mem::take(&mut self.elements).replace(TEXT_LENGTH, "data-width=\"");
        if format == Format::Png {
            svg = png::in_batches(&svg);
        }
        svg.insert_str(0, &self.start(None));
        svg += END;
        // Setting the texts takes most of the time, and one that has no font is passed over.
        let usual = usvg::FontResolver::default_font_selector();
        let font_resolver = usvg::FontResolver {
            select_font: Box::new(move |font, fonts| if is_abandoned() { None } else { usual(font, fonts) }),
            ..usvg::FontResolver::default()
        };
        let tree = usvg::Tree::from_str(&svg, &usvg::Options { fontdb, font_resolver, ..usvg::Options::default() });
        go_on(is_abandoned)?;
        tree.map_err(io::Error::other)
    }

    /// The SVG up to the elements.
    fn start(&self, width_mm: Option<f64>) -> String {
        let width = self.width;
        let height = self.height.ceil();
        let size = match width_mm {
            Some(mm) => format!(r#"width="{mm}mm" height="{:.2}mm""#, mm * height / width),
            None => format!(r#"width="{width}" height="{height}""#),
        };
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" role="img" font-family="{}">
<title>{}</title>
<rect width="{width}" height="{height}" fill="white"/>
"#,
            font::FAMILIES,
            Xml(&self.title),
        )
    }
}

/// A number in a key or on an axis, to at most this many significant digits.
pub(super) fn number(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let rounded: f64 = scientific.parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs());
    let text = if is_plain { (rounded + 0.0).to_string() } else { format!("{rounded:e}") };
    text.replace('-', "−")
}
