//! Nodes on a circle, with their names outside it and their edges bent inwards.

use std::f64::consts::TAU;

use super::Layout;
use crate::formats::write::figure::page::font::text_width;
use crate::formats::write::figure::page::words::shorten;

/// Up to this many names are level, and more point outwards.
pub const LEVEL_NAMES: usize = 12;
/// The gap between two categories, in steps from one node to the next.
const GAP: f64 = 0.6;
const MARGIN: f64 = 12.0;
/// That of a circle whose nodes need no more.
pub const USUAL_RADIUS: f64 = 240.0;

/// The distance of each linked node along the circle, and the whole way round, in steps.
fn steps(layout: &Layout, categories: &[usize]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..layout.linked.len()).collect();
    let category = |&place: &usize| categories[layout.linked[place]];
    order.sort_by_key(category);
    let mut steps = vec![0.0; order.len()];
    let mut whole = 0.0;
    let runs: Vec<&[usize]> = order.chunk_by(|a, b| category(a) == category(b)).collect();
    let gap = if runs.len() > 1 { GAP } else { 0.0 };
    for run in runs {
        for (rank, &place) in run.iter().enumerate() {
            steps[place] = whole + (gap + 1.0) / 2.0 + rank as f64;
        }
        whole += run.len() as f64 + gap;
    }
    (steps, whole.max(1.0))
}

/// The room from the circle to the frame, across and down.
pub fn rim(layout: &Layout) -> [f64; 2] {
    let widths = layout.linked.iter().map(|&node| text_width(&shorten(&layout.labels[node]), layout.font));
    let names = match widths.fold(0.0, f64::max) {
        _ if layout.has_labels_inside => [0.0; 2],
        widest if !layout.has_room_for_names => [widest.min(80.0), 2.0 * layout.font],
        widest if layout.linked.len() <= LEVEL_NAMES => [widest, 1.5 * layout.font],
        widest => [widest; 2],
    };
    names.map(|room| room + layout.radii[1] + MARGIN)
}

/// The radius at which no two labels touch.
pub fn least_radius(layout: &Layout, categories: &[usize]) -> f64 {
    let step = if layout.has_labels_inside { 2.0 * layout.radii[1] + 2.0 } else { layout.font };
    let needed = if layout.has_room_for_names { step * steps(layout, categories).1 / TAU } else { 0.0 };
    needed.max(USUAL_RADIUS / 2.0)
}

pub fn radius(layout: &Layout) -> f64 {
    let rim = rim(layout);
    (layout.frame[0] / 2.0 - rim[0]).min(layout.frame[1] / 2.0 - rim[1])
}

/// The distance from one node to the next.
pub fn spacing(layout: &Layout, categories: &[usize]) -> f64 {
    TAU * radius(layout) / steps(layout, categories).1
}

/// Clockwise from the top, by category and then in the input's order.
pub fn place(layout: &Layout, categories: &[usize]) -> Vec<[f64; 2]> {
    let (steps, whole) = steps(layout, categories);
    let (radius, [x, y]) = (radius(layout), layout.centre());
    let point = |step: f64| {
        let (sin, cos) = libm::sincos(TAU * step / whole);
        [x + radius * sin, y - radius * cos]
    };
    steps.into_iter().map(point).collect()
}

/// The control point of the curve between two nodes. A straight line between near ones would pass behind others.
pub fn bend(centre: [f64; 2], from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
    let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let pull = (0.6 * distance(from, to) / distance(from, centre)).min(0.7);
    [0, 1].map(|axis| (1.0 - pull) * (from[axis] + to[axis]) / 2.0 + pull * centre[axis])
}
