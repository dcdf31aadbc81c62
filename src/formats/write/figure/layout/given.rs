//! Nodes at the user's own coordinates, such as longitude and latitude.

use super::Layout;

/// Two axes whose ranges differ more than this are taken to have different units, and each fills its side.
const MAX_ASPECT: f64 = 4.0;
const USUAL_ASPECT: f64 = 1.4;

pub type Coordinates = [Option<[f64; 2]>];

/// Each node's coordinates as shares of their ranges, and the picture's width over its height.
fn shares(coordinates: &Coordinates) -> (Vec<[f64; 2]>, f64) {
    // Halves, so that the range of any finite numbers is finite.
    let known = || coordinates.iter().flatten().map(|point| point.map(|x| x / 2.0));
    let low = [0, 1].map(|axis| known().map(|point| point[axis]).fold(f64::MAX, f64::min));
    let range = [0, 1].map(|axis| known().map(|point| point[axis] - low[axis]).fold(0.0, f64::max));
    let share = |point: [f64; 2]| [0, 1].map(|a| if range[a] > 0.0 { (point[a] - low[a]) / range[a] } else { 0.5 });
    let aspect = Some(range[0] / range[1]).filter(|aspect| (1.0 / MAX_ASPECT..=MAX_ASPECT).contains(aspect));
    (known().map(share).collect(), aspect.unwrap_or(USUAL_ASPECT))
}

/// The width and the height of the largest picture that these hold.
pub fn span(coordinates: &Coordinates, [width, height]: [f64; 2]) -> [f64; 2] {
    let (_, aspect) = shares(coordinates);
    [width.min(height * aspect), height.min(width / aspect)]
}

/// A point for each node that has coordinates. Their y runs up.
pub fn place(layout: &Layout, coordinates: &Coordinates) -> Vec<[f64; 2]> {
    let [width, height] = span(coordinates, layout.half_span().map(|half| 2.0 * half));
    let [x, y] = layout.centre();
    shares(coordinates)
        .0
        .into_iter()
        .map(|[across, up]| [x + (across - 0.5) * width, y - (up - 0.5) * height])
        .collect()
}

/// The distance between the two nearest nodes.
pub fn spacing(layout: &Layout, coordinates: &Coordinates) -> f64 {
    let points = place(layout, coordinates);
    let pairs = points.iter().enumerate().flat_map(|(rank, a)| points[..rank].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).fold(f64::INFINITY, f64::min)
}
