//! The key under a figure: titled runs of marks and labels, which flow like words, and then a caption.

use super::font::{bold_width, text_width};
use super::words::{shorten, wrap};
use super::{INK, MUTED, Page, RULE};

const FONT: f64 = 13.0;
pub const MARGIN: f64 = 16.0;
const LINE: f64 = 29.0;
const BETWEEN_ITEMS: f64 = 13.0;
const BETWEEN_SECTIONS: f64 = 30.0;

pub struct Section {
    pub title: String,
    pub items: Vec<Item>,
}

/// A mark, and the label after it.
pub struct Item {
    /// SVG, from x = 0 to its width and around y = 0.
    pub mark: String,
    /// The mark's width and height.
    pub size: [f64; 2],
    pub label: String,
}

impl Item {
    fn label_start(&self) -> f64 {
        if self.mark.is_empty() { 0.0 } else { self.size[0] + 5.0 }
    }

    fn full_width(&self) -> f64 {
        self.label_start() + text_width(&self.label, FONT)
    }
}

/// A part of the page that nothing else is on.
#[derive(Clone, Copy)]
pub struct Space {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

/// One line of a key. Each title and item has its distance from the left.
#[derive(Default)]
struct Line<'a> {
    titles: Vec<(f64, &'a str)>,
    items: Vec<(f64, &'a Item)>,
}

impl Line<'_> {
    fn height(&self) -> f64 {
        let usual = if self.titles.is_empty() { 0.75 * LINE } else { LINE };
        self.items.iter().fold(usual, |height, (_, item)| height.max(item.size[1] + 4.0))
    }
}

/// Adds the key at the foot of the page.
pub fn draw(page: &mut Page, sections: &[Section], caption: Option<&str>) {
    draw_in(page, None, sections, caption);
}

/// Puts the marks into a `spare` space if they fit it, and else at the foot. The caption is at the foot.
pub fn draw_in(page: &mut Page, spare: Option<Space>, sections: &[Section], caption: Option<&str>) {
    let width = page.width - 2.0 * MARGIN;
    page.push(&format!(r#"<g id="key" font-size="{FONT}" fill="{INK}">"#));
    let aside = spare.map(|space| (space, flow(sections, space.size[0], true)));
    if let Some((space, lines)) =
        aside.filter(|(space, lines)| lines.iter().map(Line::height).sum::<f64>() <= space.size[1])
    {
        draw_lines(page, &lines, space.corner);
    } else if let lines @ [_, ..] = flow(sections, width, false).as_slice() {
        page.push(&format!(r#"<path d="M{MARGIN} {:.1}h{width}" stroke="{RULE}"/>"#, page.height));
        page.height = draw_lines(page, lines, [MARGIN, page.height + 8.0]);
    }
    page.height += 2.0;
    for line in wrap(caption.unwrap_or_default(), FONT, width) {
        page.height += 18.0;
        page.text_of_width([MARGIN, page.height - 3.0], &format!(r#"fill="{MUTED}""#), &line, text_width(&line, FONT));
    }
    page.push("</g>");
    page.height += 10.0;
}

/// In a key that `is_stacked`, each section starts a line.
fn flow(sections: &[Section], right: f64, is_stacked: bool) -> Vec<Line<'_>> {
    let mut lines = vec![Line::default()];
    let mut x = 0.0;
    for Section { title, items } in sections.iter().filter(|section| !section.items.is_empty()) {
        let indent = bold_width(&shorten(title), FONT) + 12.0;
        let width = indent + items.iter().map(|item| item.full_width() + BETWEEN_ITEMS).sum::<f64>() - BETWEEN_ITEMS;
        let mut line = if x + width > right { None } else { lines.pop() }.unwrap_or_default();
        if line.titles.is_empty() {
            x = 0.0;
        }
        line.titles.push((x, title));
        x += indent;
        let first = x;
        for item in items {
            if x + item.full_width() > right + 0.01 {
                x = first.min(right - item.full_width()).max(0.0);
                lines.push(std::mem::take(&mut line));
            }
            line.items.push((x, item));
            x += item.full_width() + BETWEEN_ITEMS;
        }
        lines.push(line);
        x = if is_stacked || width > right { f64::INFINITY } else { x + BETWEEN_SECTIONS - BETWEEN_ITEMS };
    }
    lines.retain(|line| !line.titles.is_empty() || !line.items.is_empty());
    lines
}

/// Returns where they end.
fn draw_lines(page: &mut Page, lines: &[Line], [left, mut top]: [f64; 2]) -> f64 {
    for line in lines {
        let middle = top + line.height() / 2.0;
        let baseline = middle + 0.35 * FONT;
        let mut titles = line.titles.iter().peekable();
        let mut draw_titles = |page: &mut Page, up_to: f64| {
            while let Some((x, title)) = titles.next_if(|(x, _)| *x <= up_to) {
                let title = shorten(title);
                page.text_of_width([left + x, baseline], r#"font-weight="bold""#, &title, bold_width(&title, FONT));
            }
        };
        for &(x, item) in &line.items {
            draw_titles(page, x);
            page.push(&format!(r#"<g transform="translate({:.1} {middle:.1})">{}</g>"#, left + x, item.mark));
            page.text_of_width(
                [left + x + item.label_start(), baseline],
                "",
                &item.label,
                text_width(&item.label, FONT),
            );
        }
        draw_titles(page, f64::INFINITY);
        top += line.height();
    }
    top
}
