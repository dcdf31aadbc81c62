//! A figure as SVG elements, and the files that are made of them.
//!
//! There is no CSS, so that Inkscape, Illustrator and LaTeX's converters show what a browser does.

pub(super) mod font;
pub(super) mod key;

use std::collections::BTreeSet;
use std::io::{self, Write};

use resvg::{tiny_skia, usvg};

use crate::formats::write::format::Format;
use crate::formats::write::text::Xml;
use crate::solver::Invalid;

pub const FORMATS: [Format; 3] = [Format::Svg, Format::Pdf, Format::Png];
pub(super) const INK: &str = "#1c2430";
pub(super) const MUTED: &str = "#5b6675";
pub(super) const RULE: &str = "#d5d9df";
/// In print a pixel is half a point unless a width is given, so that the smallest names have 6 points.
const MM_A_PIXEL: f64 = MM_AN_INCH / 144.0;
const MM_AN_INCH: f64 = 25.4;
const PNG_DOTS_AN_INCH: f64 = 300.0;
const MAX_PNG_DOTS: f64 = 64e6;

/// A figure, drawn from the top down.
pub struct Page {
    title: String,
    pub(super) width: f64,
    /// As far as it has been drawn.
    pub(super) height: f64,
    elements: String,
    /// Those that the fonts must have.
    characters: BTreeSet<char>,
}

impl Page {
    pub(super) fn new(title: &str, width: f64) -> Self {
        Self { title: title.to_owned(), width, height: 0.0, elements: String::new(), characters: BTreeSet::new() }
    }

    /// Adds SVG that holds no user's text, or has it escaped.
    pub(super) fn push(&mut self, element: &str) {
        self.elements.push_str(element);
        self.elements.push('\n');
    }

    /// Adds text whose baseline starts at this place, unless its `attributes` anchor it otherwise.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.characters.extend(text.chars());
        self.push(&format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, Xml(text)));
    }

    /// Whether the figure can be had in this format and at this width.
    pub fn check(&self, format: Format, width_mm: Option<f64>) -> Result<(), Invalid> {
        let dots = self.width * self.height * self.png_scale(width_mm).powi(2);
        if format == Format::Png && dots > MAX_PNG_DOTS {
            let detail = format!(
                "At 300 dpi this figure has {:.0} million pixels, and the limit is {}. Give a smaller `width_mm`, show \
                 less, or use `format=pdf`.",
                dots / 1e6,
                MAX_PNG_DOTS / 1e6
            );
            return Err(Invalid::new("unsuitable_format", detail));
        }
        Ok(())
    }

    pub fn write(mut self, format: Format, width_mm: Option<f64>, out: &mut dyn Write) -> io::Result<()> {
        self.check(format, width_mm).map_err(io::Error::other)?;
        if format == Format::Svg {
            return out.write_all(self.svg(width_mm).as_bytes());
        }
        let (fontdb, has_all) = font::fonts_for(&self.characters);
        if !has_all {
            let note = "No font that is installed has some of the names' characters. The SVG keeps them.";
            self.text([16.0, self.height + 4.0], &format!(r#"font-size="12" fill="{MUTED}""#), note);
            self.height += 18.0;
        }
        let options = usvg::Options { fontdb, ..usvg::Options::default() };
        let tree = usvg::Tree::from_str(&self.svg(None), &options).map_err(io::Error::other)?;
        match format {
            Format::Pdf => {
                let page = svg2pdf::PageOptions { dpi: (MM_AN_INCH / self.mm_a_pixel(width_mm)) as f32 };
                let convert = |embed_text| {
                    svg2pdf::to_pdf(&tree, svg2pdf::ConversionOptions { embed_text, ..Default::default() }, page)
                };
                // A system font that cannot be embedded, such as a variable CFF2 one, is drawn as outlines.
                let pdf = convert(true).or_else(|_| convert(false));
                out.write_all(&pdf.map_err(|error| io::Error::other(error.to_string()))?)
            }
            Format::Png => self.write_png(&tree, self.png_scale(width_mm), out),
            other => Err(other.cannot_hold("a figure")),
        }
    }

    fn mm_a_pixel(&self, width_mm: Option<f64>) -> f64 {
        width_mm.map_or(MM_A_PIXEL, |mm| mm / self.width)
    }

    fn png_scale(&self, width_mm: Option<f64>) -> f64 {
        self.mm_a_pixel(width_mm) / MM_AN_INCH * PNG_DOTS_AN_INCH
    }

    fn svg(&self, width_mm: Option<f64>) -> String {
        let Self { width, elements, .. } = self;
        let height = self.height.ceil();
        let size = match width_mm {
            Some(mm) => format!(r#"width="{mm}mm" height="{:.2}mm""#, mm * height / width),
            None => format!(r#"width="{width}" height="{height}""#),
        };
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" role="img" font-family="{}">
<title>{}</title>
<rect width="{width}" height="{height}" fill="white"/>
{elements}</svg>
"#,
            font::FAMILIES,
            Xml(&self.title),
        )
    }

    /// As RGB, since some publishers refuse an alpha channel, and with its resolution in the file.
    fn write_png(&self, tree: &usvg::Tree, scale: f64, out: &mut dyn Write) -> io::Result<()> {
        let [width, height] = [self.width, self.height.ceil()].map(|length| ((length * scale).round() as u32).max(1));
        let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| io::Error::other("no room for a PNG"))?;
        pixels.fill(tiny_skia::Color::WHITE);
        resvg::render(tree, tiny_skia::Transform::from_scale(scale as f32, scale as f32), &mut pixels.as_mut());
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let dots_a_metre = (PNG_DOTS_AN_INCH / MM_AN_INCH * 1000.0).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: dots_a_metre,
            yppu: dots_a_metre,
            unit: png::Unit::Meter,
        }));
        let mut bytes = pixels.take();
        let count = bytes.len() / 4;
        (0..count).for_each(|pixel| bytes.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes[..3 * count])?;
        Ok(writer.finish()?)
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
