//! The key under a figure: titled runs of marks and labels, which flow like words, and then a caption.

use super::font::{shorten, text_width};
use super::{INK, MUTED, Page, RULE};

const FONT: f64 = 13.0;
const MARGIN: f64 = 16.0;
const LINE: f64 = 29.0;
const BETWEEN_ITEMS: f64 = 13.0;
const BETWEEN_SECTIONS: f64 = 30.0;

pub struct Section {
    pub title: String,
    pub items: Vec<Item>,
}

/// A mark, and the label after it.
pub struct Item {
    /// SVG, from x = 0 to `width` and around y = 0.
    pub mark: String,
    pub width: f64,
    pub label: String,
}

impl Item {
    fn label_start(&self) -> f64 {
        if self.mark.is_empty() { 0.0 } else { self.width + 5.0 }
    }

    fn full_width(&self) -> f64 {
        self.label_start() + text_width(&self.label, FONT)
    }
}

/// Adds the key at the foot of the page.
pub fn draw(page: &mut Page, sections: &[Section], caption: Option<&str>) {
    let right = page.width - MARGIN;
    page.push(&format!(r#"<g id="key" font-size="{FONT}" fill="{INK}">"#));
    let sections: Vec<&Section> = sections.iter().filter(|section| !section.items.is_empty()).collect();
    if !sections.is_empty() {
        page.push(&format!(r#"<path d="M{MARGIN} {:.1}H{right}" stroke="{RULE}"/>"#, page.height));
        page.height += 8.0;
    }
    let mut x = f64::INFINITY;
    for Section { title, items } in sections {
        let title = shorten(title);
        // Bold letters are wider.
        let indent = 1.08 * text_width(&title, FONT) + 10.0;
        let width = indent + items.iter().map(|item| item.full_width() + BETWEEN_ITEMS).sum::<f64>() - BETWEEN_ITEMS;
        if x + width > right {
            x = MARGIN;
            page.height += LINE;
        }
        let middle = |page: &Page| page.height - LINE / 2.0;
        page.text([x, middle(page) + 0.35 * FONT], r#"font-weight="bold""#, &title);
        x += indent;
        let first = x;
        for item in items {
            if x > first && x + item.full_width() > right + 0.01 {
                x = first;
                page.height += 0.75 * LINE;
            }
            page.push(&format!(r#"<g transform="translate({x:.1} {:.1})">{}</g>"#, middle(page), item.mark));
            page.text([x + item.label_start(), middle(page) + 0.35 * FONT], "", &item.label);
            x += item.full_width() + BETWEEN_ITEMS;
        }
        x = if width > right - MARGIN { f64::INFINITY } else { x + BETWEEN_SECTIONS - BETWEEN_ITEMS };
    }
    page.height += 2.0;
    for line in wrap(caption.unwrap_or_default(), right - MARGIN) {
        page.height += 18.0;
        page.text([MARGIN, page.height - 3.0], &format!(r#"fill="{MUTED}""#), &line);
    }
    page.push("</g>");
    page.height += 10.0;
}

fn wrap(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), FONT) <= width => *line = format!("{line} {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
