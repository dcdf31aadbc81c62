//! A figure as a PNG. It is painted a batch of elements at a time, so that the work can be given up.

use std::io::{self, Write};

use resvg::{tiny_skia, usvg};

use super::{MM_AN_INCH, PNG_DOTS_AN_INCH};
use crate::formats::write::figure::{IsAbandoned, go_on};

const BATCH_ELEMENTS: usize = 200;
/// Starts the id of a batch's group.
const BATCH: &str = "batch-";

/// The same elements, each in the group of a batch. Each line is an element, or opens or closes a group.
pub fn in_batches(elements: &str) -> String {
    let is_element = |line: &str| line.matches("<g ").count() == line.matches("</g>").count();
    let lines: Vec<&str> = elements.lines().collect();
    let runs = lines.chunk_by(|a, b| is_element(a) && is_element(b));
    let mut batched = String::with_capacity(elements.len() + elements.len() / 16);
    for (number, batch) in runs.flat_map(|run| run.chunks(BATCH_ELEMENTS)).enumerate() {
        if is_element(batch[0]) {
            batched += &format!(r#"<g id="{BATCH}{number}">{}</g>"#, batch.concat());
        } else {
            batched += batch[0];
        }
    }
    batched
}

/// As RGB, since some publishers refuse an alpha channel, and with its resolution in the file. `tree` is [`in_batches`].
pub fn write(
    tree: &usvg::Tree,
    size: [f64; 2],
    scale: f64,
    is_abandoned: IsAbandoned,
    out: &mut dyn Write,
) -> io::Result<()> {
    let [width, height] = size.map(|length| ((length * scale).round() as u32).max(1));
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| io::Error::other("no room for a PNG"))?;
    pixels.fill(tiny_skia::Color::WHITE);
    paint(tree.root(), tiny_skia::Transform::from_scale(scale as f32, scale as f32), &mut pixels, is_abandoned)?;
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let dots_a_metre = (PNG_DOTS_AN_INCH / MM_AN_INCH * 1000.0).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: dots_a_metre,
        yppu: dots_a_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer()?;
    let mut rgb = Vec::new();
    for row in pixels.data().chunks(4 * width as usize) {
        rgb.clear();
        row.as_chunks::<4>().0.iter().for_each(|pixel| rgb.extend(&pixel[..3]));
        rows.write_all(&rgb)?;
    }
    rows.finish()?;
    Ok(writer.finish()?)
}

fn paint(
    group: &usvg::Group,
    transform: tiny_skia::Transform,
    pixels: &mut tiny_skia::Pixmap,
    is_abandoned: IsAbandoned,
) -> io::Result<()> {
    for node in group.children() {
        go_on(is_abandoned)?;
        match node {
            usvg::Node::Group(inner) if !inner.id().starts_with(BATCH) => {
                paint(inner, transform.pre_concat(inner.transform()), pixels, is_abandoned)?;
            }
            // resvg moves a node's corner to the origin.
            _ if let Some(bounds) = node.abs_layer_bounding_box() => {
                resvg::render_node(node, transform.pre_translate(bounds.x(), bounds.y()), &mut pixels.as_mut());
            }
            _ => {}
        }
    }
    Ok(())
}
