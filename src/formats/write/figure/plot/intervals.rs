//! Estimates with their intervals, a row for each name, in panels side by side.

use super::axis::{Axis, FONT};
use crate::formats::write::figure::page::font::text_width;
use crate::formats::write::figure::page::key::{self, Item, Section};
use crate::formats::write::figure::page::words::shorten;
use crate::formats::write::figure::page::{INK, MUTED, PRINTED, Page};
use crate::formats::write::figure::style::{Colour, Palette};

const PANELS_A_ROW: usize = 3;
const AXIS_WIDTH: f64 = 300.0;
const GAP: f64 = 24.0;

pub struct Intervals<'a> {
    pub panels: Vec<Panel<'a>>,
    pub axis_title: &'a str,
    /// Empty if there are none.
    pub groups: &'a [String],
    pub groups_title: &'a str,
    /// What a filled point means, and what an open one does, if there are both.
    pub fill_labels: Option<[String; 2]>,
    /// Whether all panels have the same rows. They are then side by side, and the first names them.
    pub shares_rows: bool,
    pub caption: String,
    pub shows_caption: bool,
}

pub struct Panel<'a> {
    pub title: &'a str,
    /// Each has a name, and an interval for each group.
    pub rows: Vec<(&'a str, Vec<Interval>)>,
}

#[derive(Clone, Copy)]
pub struct Interval {
    pub estimate: f64,
    /// Its low and its high end.
    pub ends: [f64; 2],
    pub is_filled: bool,
    /// The place of its group.
    pub group: usize,
}

pub fn intervals(plot: &Intervals) -> Page {
    let names = plot.panels.iter().flat_map(|panel| &panel.rows).map(|(name, _)| text_width(&shorten(name), FONT));
    let names_width = (names.fold(0.0, f64::max) + 28.0).ceil();
    let columns = if plot.shares_rows { plot.panels.len() } else { plot.panels.len().min(PANELS_A_ROW) }.max(1);
    let axis_width = match columns {
        1 => 1.4 * AXIS_WIDTH,
        _ if plot.shares_rows => {
            ((PRINTED[0] - names_width) / columns as f64 - GAP).clamp(120.0, 0.6 * AXIS_WIDTH).floor()
        }
        _ => AXIS_WIDTH,
    };
    let panel_width = axis_width + GAP + if plot.shares_rows { 0.0 } else { names_width };
    let row_height = 19.0_f64.max(4.0 + 9.0 * plot.groups.len() as f64);
    let mut page = Page::new(&plot.caption, names_width + (columns - 1) as f64 * panel_width + axis_width + GAP);
    for panels in plot.panels.chunks(columns) {
        let top = page.height + 36.0;
        let bottom = top + row_height * panels.iter().map(|panel| panel.rows.len()).max().unwrap_or(0) as f64 + 6.0;
        for (column, Panel { title, rows }) in panels.iter().enumerate() {
            let left = column as f64 * panel_width + names_width;
            let ends = rows.iter().flat_map(|(_, intervals)| intervals);
            let ends = ends.flat_map(|each| [each.ends[0], each.estimate, each.ends[1]]);
            let axis = Axis::new(ends.chain([0.0]), [left, left + axis_width]);
            for row in (0..rows.len()).step_by(2) {
                let y = top + row as f64 * row_height;
                page.push(&format!(
                    r##"<rect x="{left}" y="{y}" width="{axis_width}" height="{row_height}" fill="#f1f3f6"/>"##
                ));
            }
            let heading = format!(r#"text-anchor="middle" font-size="15" font-weight="bold" fill="{INK}""#);
            page.text([left + axis_width / 2.0, top - 10.0], &heading, &shorten(title));
            page.push(&format!(
                r#"<path d="M{:.1} {top}V{bottom}" stroke="{MUTED}" stroke-dasharray="3 3"/>"#,
                axis.at(0.0)
            ));
            axis.draw_level(&mut page, bottom, plot.axis_title);
            for (row, (name, intervals)) in rows.iter().enumerate() {
                let middle = top + (row as f64 + 0.5) * row_height;
                let label = format!(r#"text-anchor="end" font-size="{FONT}" fill="{INK}""#);
                if column == 0 || !plot.shares_rows {
                    page.text([left - 10.0, middle + 0.35 * FONT], &label, &shorten(name));
                }
                for each in intervals {
                    let y = middle + 9.0 * (each.group as f64 - (plot.groups.len().max(1) - 1) as f64 / 2.0);
                    let [from, at, to] = [each.ends[0], each.estimate, each.ends[1]].map(|value| axis.at(value));
                    page.push(&mark([from, at, to], y, Palette::Strong.fill(each.group).color, each.is_filled));
                }
            }
        }
        page.height = bottom + if plot.axis_title.is_empty() { 34.0 } else { 58.0 };
    }
    let item = |colour, is_filled, label: &String| Item {
        mark: mark([0.0, 12.0, 24.0], 0.0, colour, is_filled),
        size: [24.0, 8.0],
        label: shorten(label).into_owned(),
    };
    let colour = if plot.groups.is_empty() { Palette::Strong.fill(0).color } else { Colour(0x5b6675) };
    let fills =
        plot.fill_labels.iter().flatten().zip([true, false]).map(|(label, is_filled)| item(colour, is_filled, label));
    let groups =
        plot.groups.iter().enumerate().map(|(group, name)| item(Palette::Strong.fill(group).color, true, name));
    let sections = [
        Section { title: "Estimate".to_owned(), items: fills.collect() },
        Section { title: plot.groups_title.to_owned(), items: groups.collect() },
    ];
    key::draw(&mut page, &sections, plot.shows_caption.then_some(&plot.caption));
    page
}

fn mark([from, at, to]: [f64; 3], y: f64, colour: Colour, is_filled: bool) -> String {
    let fill = if is_filled { colour } else { Colour(0xffffff) };
    format!(
        r#"<g stroke="{colour}" stroke-width="1.5"><path d="M{from:.1} {y:.1}H{to:.1}"/><circle cx="{at:.1}" cy="{y:.1}" r="3.4" fill="{fill}"/></g>"#
    )
}
