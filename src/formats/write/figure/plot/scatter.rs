//! One quantity against another.

use super::axis::Axis;
use crate::formats::write::figure::page::Page;
use crate::formats::write::figure::page::key::{self, Item, Section};
use crate::formats::write::figure::page::words::shorten;
use crate::formats::write::figure::style::{Marker, Palette};

const WIDTH: f64 = 560.0;
const LEFT: f64 = 92.0;
const BOTTOM: f64 = 440.0;

pub struct Scatter<'a> {
    /// Of the level axis, and of the upright one.
    pub names: [&'a str; 2],
    /// What follows each name.
    pub unit: &'a str,
    /// Each with the place of its group.
    pub points: Vec<([f64; 2], usize)>,
    /// Empty if there are none.
    pub groups: &'a [String],
    pub groups_title: &'a str,
    pub caption: String,
    pub shows_caption: bool,
}

pub fn scatter(plot: &Scatter) -> Page {
    let mut page = Page::new(&plot.caption, WIDTH);
    let x = Axis::new(plot.points.iter().map(|(point, _)| point[0]), [LEFT, WIDTH - 28.0]);
    let y = Axis::new(plot.points.iter().map(|(point, _)| point[1]), [BOTTOM, 16.0]);
    x.draw_level(&mut page, BOTTOM, &format!("{}{}", shorten(plot.names[0]), plot.unit));
    y.draw_upright(&mut page, LEFT, &format!("{}{}", shorten(plot.names[1]), plot.unit));

    let mut marks: Vec<_> = plot
        .points
        .iter()
        .map(|(point, group)| ([x.at(point[0]), y.at(point[1])].map(|at| at.round() as i32), *group))
        .collect();
    let radius = if marks.len() > 1000 { 2.2 } else { 3.6 };
    // A few marks on one pixel are as dark as any number.
    let mut counts = std::collections::HashMap::new();
    marks.retain(|&mark| *counts.entry(mark).and_modify(|count| *count += 1).or_insert(1) <= 4);
    page.push(r#"<g id="points" fill-opacity="0.55" stroke-opacity="0.55">"#);
    for (at, group) in marks {
        page.push(&Marker { fill: Palette::Strong.fill(group), radius }.svg(at.map(f64::from), ""));
    }
    page.push("</g>");

    page.height = BOTTOM + 58.0;
    let item = |(group, name): (usize, &String)| {
        let mark = Marker { fill: Palette::Strong.fill(group), radius: 5.0 }.svg([5.0, 0.0], "");
        Item { mark, size: [10.0; 2], label: shorten(name).into_owned() }
    };
    let shown = plot.groups.iter().enumerate().filter(|(group, _)| plot.points.iter().any(|(_, own)| own == group));
    let sections = [Section { title: plot.groups_title.to_owned(), items: shown.map(item).collect() }];
    key::draw(&mut page, &sections, plot.shows_caption.then_some(&plot.caption));
    page
}
