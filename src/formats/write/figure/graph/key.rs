//! What a graph's key lists.

use super::drawing::Drawing;
use super::pen::{Light, Pen, line_attributes};
use crate::formats::write::figure::page::key::{Item, Section};
use crate::formats::write::figure::page::words::shorten;
use crate::formats::write::figure::page::{INK, number};
use crate::formats::write::figure::style::{Colour, ColourKey, Fill, Marker, Stroke};

const RAMP_WIDTH: f64 = 110.0;
const LINE_LENGTH: f64 = 28.0;
const NEUTRAL: Colour = Colour(0x5b6675);

pub fn sections(drawing: &Drawing, pen: &Pen) -> Vec<Section> {
    let key = &drawing.key;
    let kinds = key.edges.iter().map(|kind| line(&line_attributes(kind.stroke, 2.6, 0.9), &kind.label));
    let widths = pen.samples().into_iter();
    let widths =
        widths.map(|weight| line(&pen.attributes(weight, Stroke::solid(NEUTRAL), Light::Usual), &number(weight, 1)));
    let mut sections = vec![
        Section { title: "Edge".to_owned(), items: kinds.collect() },
        Section { title: drawing.weight_title.to_owned(), items: widths.collect() },
    ];
    sections.extend(key.size.as_ref().map(|size| {
        let fill = Fill::round(Colour(0xeceef1));
        let items =
            size.entries.iter().map(|entry| node(Marker { fill, radius: entry.radius }, &number(entry.value, 6)));
        Section { title: title(&size.column), items: items.collect() }
    }));
    if drawing.rings_hubs() {
        let ring = format!(r#"<circle cx="6" r="6" fill="none" stroke="{INK}" stroke-width="1.2"/>"#);
        let items = vec![Item { mark: ring, size: [12.0; 2], label: "Highest degree".to_owned() }];
        sections.push(Section { title: "Named".to_owned(), items });
    }
    // With no edges, every node is isolated and its community says nothing.
    let colours = key.color.as_ref().filter(|key| key.column != "community" || !drawing.layout.linked.is_empty());
    sections.extend(colours.map(|key| Section { title: title(&key.column), items: colour_items(key) }));
    sections
}

/// A measure's name starts with a capital. A user's is left as it is, since `pH` is not `PH`.
fn title(column: &str) -> String {
    match column {
        "eigenvector" => "Eigenvector centrality".to_owned(),
        "degree" => "Weighted degree".to_owned(),
        "expected_influence" => "Expected influence".to_owned(),
        "bridge_strength" => "Bridge strength".to_owned(),
        "hub_probability" => "Hub probability".to_owned(),
        "predictability" | "participation" | "community" | "offset" | "edges" | "betweenness" | "closeness"
        | "inflation" => column[..1].to_uppercase() + &column[1..],
        _ => column.to_owned(),
    }
}

fn colour_items(key: &ColourKey) -> Vec<Item> {
    let mut items = Vec::new();
    if let [first, .., last] = key.ramp.as_slice() {
        let stop = |(step, color): (usize, Colour)| {
            format!(r#"<stop offset="{}" stop-color="{color}"/>"#, step as f64 / (key.ramp.len() - 1) as f64)
        };
        let stops: String = key.ramp.iter().map(|stop| stop.color).enumerate().map(stop).collect();
        let mark = format!(
            r#"<linearGradient id="ramp">{stops}</linearGradient><rect x="-7" y="-6" width="{}" height="12" fill="url(#ramp)"/>"#,
            RAMP_WIDTH + 7.0
        );
        let digits =
            (2..17).find(|&digits| number(first.value, digits - 1) != number(last.value, digits - 1)).unwrap_or(3);
        items.push(Item { mark: String::new(), size: [0.0; 2], label: number(first.value, digits.max(3)) });
        items.push(Item { mark, size: [RAMP_WIDTH, 12.0], label: number(last.value, digits.max(3)) });
    }
    items
        .extend(key.entries.iter().map(|entry| node(Marker { fill: entry.fill, radius: 6.0 }, &shorten(&entry.label))));
    items
}

fn node(marker: Marker, label: &str) -> Item {
    Item { mark: marker.svg([marker.radius, 0.0], ""), size: [2.0 * marker.radius; 2], label: label.to_owned() }
}

fn line(attributes: &str, label: &str) -> Item {
    Item {
        mark: format!(r#"<path d="M0 0h{LINE_LENGTH}" {attributes}/>"#),
        size: [LINE_LENGTH, 12.0],
        label: label.to_owned(),
    }
}
