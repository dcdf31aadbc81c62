//! The rows of nodes that have no place in the graph.

use super::Layout;

/// Nodes in rows, under a graph.
pub struct Rows {
    pub places: Vec<(usize, [f64; 2])>,
    /// Present if the rows need a title to set them apart from the graph.
    pub title_baseline: Option<f64>,
    pub bottom: f64,
    pub has_room_for_names: bool,
}

impl Rows {
    pub fn new(nodes: &[usize], layout: &Layout, width: f64, top: f64) -> Self {
        let has_room_for_names = layout.names_isolated();
        if nodes.is_empty() {
            return Self { places: Vec::new(), title_baseline: None, bottom: top.max(8.0), has_room_for_names };
        }
        let title_baseline = (!layout.linked.is_empty()).then_some(top + 12.0);
        let rooms = nodes.iter().map(|&node| layout.room(node, has_room_for_names));
        let cell = rooms.fold([0.0_f64; 2], |cell, room| [0, 1].map(|axis| cell[axis].max(2.15 * room[axis])));
        let most_a_row = (((width - 32.0) / cell[0]) as usize).max(1);
        let row_count = nodes.len().div_ceil(most_a_row);
        let columns = nodes.len().div_ceil(row_count);
        let step = if row_count > 1 { (width - 32.0) / columns as f64 } else { cell[0] };
        let first = top + 22.5 + layout.radii[1];
        let place = |(index, &node): (usize, &usize)| {
            (node, [16.0 + ((index % columns) as f64 + 0.5) * step, first + (index / columns) as f64 * cell[1]])
        };
        let places = nodes.iter().enumerate().map(place).collect();
        let bottom = first + row_count as f64 * cell[1] + if has_room_for_names { 0.0 } else { 4.0 };
        let bottom = (bottom - if layout.has_labels_inside { layout.radii[0] } else { 0.0 }).ceil();
        Self { places, title_baseline, bottom, has_room_for_names }
    }
}
