//! Moves sets of points about the page.

/// A round graph may be stretched this much to fill the page.
const MAX_STRETCH: f64 = 1.5;

pub fn centre(points: impl ExactSizeIterator<Item = [f64; 2]>) -> [f64; 2] {
    let count = points.len() as f64;
    points.fold([0.0; 2], |sum, point| [sum[0] + point[0] / count, sum[1] + point[1] / count])
}

/// Turns the points so that their long axis lies along that of a box of this size.
pub fn align(points: &mut [[f64; 2]], size: [f64; 2]) {
    let centre = centre(points.iter().copied());
    let moment = |a: usize, b: usize| points.iter().map(|p| (p[a] - centre[a]) * (p[b] - centre[b])).sum::<f64>();
    let (sin, cos) = libm::sincos(0.5 * libm::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)));
    for point in points {
        *point = [cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]];
        if size[1] > size[0] {
            point.reverse();
        }
    }
}

/// Scales and moves the points to fill a box of this half-width and half-height.
pub fn fill(points: &mut [[f64; 2]], centre: [f64; 2], half: [f64; 2]) {
    let ends = [0, 1].map(|axis| {
        points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point[axis]), high.max(point[axis])])
    });
    let fits = [0, 1].map(|axis| 2.0 * half[axis] / (ends[axis][1] - ends[axis][0]).max(1e-9));
    for point in points {
        *point = [0, 1].map(|axis| {
            let scale = fits[axis].min(MAX_STRETCH * fits[1 - axis]);
            centre[axis] + scale * (point[axis] - (ends[axis][0] + ends[axis][1]) / 2.0)
        });
    }
}

/// Pushes apart the nodes whose rooms overlap.
pub fn separate(points: &mut [[f64; 2]], rooms: &[[f64; 2]], size: [f64; 2]) {
    let widest = rooms.iter().fold(0.0, |widest, room| room[0].max(widest));
    let mut order: Vec<usize> = (0..points.len()).collect();
    for _ in 0..(200_000 / points.len().max(1)).clamp(20, 300) {
        order.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                if points[b][0] - points[a][0] > rooms[a][0] + widest {
                    break;
                }
                let need = [0, 1].map(|axis| rooms[a][axis] + rooms[b][axis]);
                let gap = [0, 1].map(|axis| (points[b][axis] - points[a][axis]) / need[axis] + 1e-6);
                // The 4-norm makes a room a box with round corners, which slides past another.
                let apart = (gap[0].powi(4) + gap[1].powi(4)).sqrt().sqrt();
                for axis in (0..2).filter(|_| apart < 1.0) {
                    let push = 0.4 * (1.0 - apart) / apart * gap[axis] * need[1];
                    points[a][axis] -= push;
                    points[b][axis] += push;
                }
            }
        }
        for (point, room) in points.iter_mut().zip(rooms) {
            *point = [0, 1].map(|axis| point[axis].max(room[axis] + 8.0).min(size[axis] - room[axis] - 12.0));
        }
    }
}
