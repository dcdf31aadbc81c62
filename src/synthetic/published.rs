//! The figures in the four result tables of Shi and Mishne 2025 (doi 10.1109/TSIPN.2025.3572698).

use super::GraphModel;
use crate::solver::Method;

/// The six scores, in hundredths and in the order of [`Scores::to_array`](super::Scores::to_array).
pub fn published(method: Method, graph: GraphModel, nodes: usize) -> Option<[u8; 6]> {
    let by_graph = match (nodes, method) {
        (20, Method::Scgl) => [[64, 51, 16, 89, 106, 85], [68, 60, 26, 83, 89, 82], [67, 64, 28, 80, 81, 80]],
        (20, Method::Gls1) => [[65, 68, 18, 44, 80, 32], [67, 70, 26, 48, 78, 37], [75, 79, 41, 44, 73, 31]],
        (20, Method::Gls2) => [[62, 53, 14, 45, 85, 32], [64, 61, 21, 51, 87, 37], [65, 69, 27, 49, 89, 29]],
        (20, Method::Cgl) => [[78, 82, 40, 43, 68, 36], [83, 82, 51, 46, 65, 40], [90, 91, 64, 41, 52, 37]],
        (20, Method::Glen) => [[76, 79, 34, 32, 56, 24], [82, 84, 49, 32, 55, 24], [92, 93, 72, 25, 38, 19]],
        (20, Method::GlenVi) => [[77, 81, 36, 34, 61, 25], [82, 86, 49, 34, 53, 28], [93, 93, 73, 25, 38, 19]],
        (50, Method::Scgl) => [[55, 42, 8, 93, 120, 90], [61, 52, 17, 91, 103, 90], [72, 78, 46, 61, 64, 60]],
        (50, Method::Gls1) => [[57, 54, 9, 33, 84, 24], [61, 63, 12, 36, 85, 26], [80, 80, 56, 46, 78, 30]],
        (50, Method::Gls2) => [[54, 42, 7, 33, 87, 24], [56, 52, 21, 36, 89, 26], [77, 79, 54, 52, 96, 28]],
        (50, Method::Cgl) => [[47, 66, 14, 42, 103, 32], [56, 66, 20, 42, 95, 33], [82, 86, 59, 42, 54, 38]],
        (50, Method::Glen) => [[57, 61, 10, 28, 79, 18], [63, 69, 22, 28, 72, 19], [86, 86, 66, 34, 53, 26]],
        (50, Method::GlenVi) => [[60, 62, 13, 29, 77, 21], [65, 71, 26, 30, 70, 22], [85, 90, 64, 32, 50, 24]],
        _ => return None,
    };
    GraphModel::ALL.iter().position(|&other| other == graph).map(|position| by_graph[position])
}
