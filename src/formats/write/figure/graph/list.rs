//! The list beside or under a graph that says what each label stands for, in columns.

use crate::formats::write::figure::page::font::{bold_width, text_width};
use crate::formats::write::figure::page::words::{shorten, shorten_to, wrap};
use crate::formats::write::figure::page::{Extent, INK, MUTED, Page};
use crate::formats::write::figure::style::{Fill, Marker};

const FONT: f64 = 12.0;
const LINE: f64 = 16.0;
const BEFORE_HEADING: f64 = 7.0;
const BETWEEN_COLUMNS: f64 = 18.0;
/// Longer texts are wrapped.
const WIDEST_COLUMN: f64 = 490.0;
/// Labels up to this wide have a column of their own, and wider ones start their text.
const WIDEST_LABEL: f64 = 90.0;
const BOLD_WIDENING: f64 = 1.1;
const MAX_CHARACTERS: usize = 300;
const HEADING_INDENT: f64 = 16.0;

#[derive(Clone, Default)]
pub struct List {
    rows: Vec<Row>,
    /// Where the texts start.
    indent: f64,
    /// That at which no row is wrapped.
    pub(super) width: f64,
    /// That of a column, at which only the odd long row is.
    column_width: f64,
}

#[derive(Clone)]
pub enum Row {
    /// Of the entries that follow.
    Heading(Option<Fill>, String),
    Entry {
        label: String,
        text: String,
    },
}

/// A row at its place, with its text in lines.
struct Placed<'a> {
    row: &'a Row,
    corner: [f64; 2],
    lines: Vec<String>,
}

impl List {
    pub fn new(mut rows: Vec<Row>) -> Self {
        let mut widest = 0.0;
        for row in &mut rows {
            match row {
                Row::Heading(_, title) => *title = shorten(title).into_owned(),
                Row::Entry { label, text } => {
                    *text = shorten_to(text, MAX_CHARACTERS).into_owned();
                    if text_width(label, FONT) > WIDEST_LABEL {
                        *text = format!("{}: {text}", shorten(&std::mem::take(label)));
                    }
                    widest = text_width(label, FONT).max(widest);
                }
            }
        }
        let indent = if widest > 0.0 { widest + 7.0 } else { 0.0 };
        let width = |row: &Row| match row {
            Row::Heading(_, title) => HEADING_INDENT + BOLD_WIDENING * text_width(title, FONT),
            Row::Entry { text, .. } => indent + text_width(text, FONT),
        };
        let mut widths: Vec<f64> = rows.iter().map(|row| width(row).ceil() + 1.0).collect();
        widths.sort_by(|a, b| b.total_cmp(a));
        let [width, usual] = [0, widths.len() / 30].map(|rank| widths.get(rank).copied().unwrap_or(0.0));
        Self { rows, indent, width, column_width: usual.min(WIDEST_COLUMN) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// As many rows as a space of this size holds, and the rest.
    pub(super) fn split(&self, [width, height]: [f64; 2]) -> [Self; 2] {
        let part = |rows: &[Row]| Self { rows: rows.to_vec(), ..*self };
        let ends: Vec<usize> =
            (1..=self.rows.len()).filter(|&end| matches!(self.rows[end - 1], Row::Entry { .. })).collect();
        let fitting = ends.partition_point(|&end| part(&self.rows[..end]).height(width) <= height);
        <[&[Row]; 2]>::from(self.rows.split_at(ends[..fitting].last().copied().unwrap_or(0))).map(part)
    }

    pub(super) fn height(&self, width: f64) -> f64 {
        self.flow(width).iter().map(|placed| placed.corner[1] + LINE * placed.lines.len() as f64).fold(0.0, f64::max)
    }

    /// What it adds to a page, but for its size.
    pub(super) fn extent(&self) -> Extent {
        let length = |row: &Row| match row {
            Row::Heading(_, title) => title.chars().count(),
            Row::Entry { label, text } => label.chars().count() + text.chars().count(),
        };
        let texts = 2 * self.rows.len();
        Extent { size: [0.0; 2], shapes: texts, texts, characters: self.rows.iter().map(length).sum() }
    }

    /// In as many columns of about one height as the width holds.
    fn flow(&self, width: f64) -> Vec<Placed<'_>> {
        let columns = ((width + BETWEEN_COLUMNS) / (self.column_width + BETWEEN_COLUMNS)).floor().max(1.0);
        let step = (width + BETWEEN_COLUMNS) / columns;
        let lines = |row: &Row| match row {
            Row::Heading(_, title) => wrap(title, FONT, (step - BETWEEN_COLUMNS - HEADING_INDENT) / BOLD_WIDENING),
            Row::Entry { text, .. } if text.is_empty() => vec![String::new()],
            Row::Entry { text, .. } => wrap(text, FONT, step - BETWEEN_COLUMNS - self.indent),
        };
        let mut placed: Vec<Placed> =
            self.rows.iter().map(|row| Placed { row, corner: [0.0; 2], lines: lines(row) }).collect();
        let gap = |placed: &Placed| if matches!(placed.row, Row::Heading(..)) { BEFORE_HEADING } else { 0.0 };
        let mut left: f64 = placed.iter().map(|placed| gap(placed) + LINE * placed.lines.len() as f64).sum();
        let (mut column, mut y, mut follows_heading) = (0.0, 0.0, false);
        for (rank, placed) in placed.iter_mut().enumerate() {
            let is_heading = gap(placed) > 0.0;
            // A column ends a little early or late if a heading can then start the next.
            let precedes_heading = self.rows[rank..].iter().take(3).any(|row| matches!(row, Row::Heading(..)));
            let early = if is_heading { 2.0 * LINE } else { 0.0 };
            let may_end = !follows_heading && (is_heading || !precedes_heading);
            if may_end && y > 0.0 && column + 1.0 < columns && y + early >= left / (columns - column) {
                (left, column, y) = (left - y, column + 1.0, 0.0);
            }
            y += if y > 0.0 { gap(placed) } else { 0.0 };
            placed.corner = [column * step, y];
            y += LINE * placed.lines.len() as f64;
            follows_heading = is_heading;
        }
        placed
    }

    pub(super) fn draw(&self, page: &mut Page, [left, top]: [f64; 2], width: f64) {
        page.push(&format!(r#"<g font-size="{FONT}" fill="{INK}">"#));
        let bold = |page: &mut Page, at, text: &str| {
            page.text_of_width(at, r#"font-weight="bold""#, text, bold_width(text, FONT));
        };
        for Placed { row, corner, lines } in self.flow(width) {
            let [x, middle] = [left + corner[0], top + corner[1] + LINE / 2.0];
            let baseline = middle + 0.35 * FONT;
            let lines = lines.iter().enumerate().map(|(rank, line)| (baseline + LINE * rank as f64, line));
            match row {
                Row::Heading(fill, _) => {
                    if let Some(fill) = *fill {
                        page.push(&Marker { fill, radius: 5.5 }.svg([x + 6.0, middle], ""));
                    }
                    let x = x + if fill.is_some() { HEADING_INDENT } else { 0.0 };
                    lines.for_each(|(y, line)| bold(page, [x, y], line));
                }
                Row::Entry { label, .. } => {
                    page.text_of_width([x, baseline], &format!(r#"fill="{MUTED}""#), label, text_width(label, FONT));
                    lines.for_each(|(y, line)| {
                        page.text_of_width([x + self.indent, y], "", line, text_width(line, FONT))
                    });
                }
            }
        }
        page.push("</g>");
    }
}
