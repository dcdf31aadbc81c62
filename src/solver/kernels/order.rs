//! Order statistics, which one wild value does not move.

/// The value with this share of the others below it, between its two neighbours. NaNs are passed over.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|x| !x.is_nan()).collect();
    let place = share * values.len().checked_sub(1)? as f64;
    let (_, &mut below, rest) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let above = rest.iter().copied().min_by(f64::total_cmp).filter(|_| place.fract() > 0.0);
    Some(above.map_or(below, |above| (1.0 - place.fract()) * below + place.fract() * above))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The distance from the median that this share of the values lie within. 0 if there are none.
pub fn spread(values: &[f64], share: f64) -> f64 {
    let middle = median(values.iter().copied()).unwrap_or(0.0);
    quantile(values.iter().map(|x| (x - middle).abs()), share).unwrap_or(0.0)
}

/// At most `most` of the places `0..count`, evenly spread.
pub fn spaced(count: usize, most: usize) -> Vec<usize> {
    let chosen = count.min(most);
    (0..chosen).map(|k| k * count / chosen).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate_and_pass_over_nan() {
        let values = [4.0, f64::NAN, 1.0, 3.0, 2.0];
        assert_eq!([0.0, 0.5, 0.75, 1.0].map(|share| quantile(values, share)), [1.0, 2.5, 3.25, 4.0].map(Some));
        assert_eq!(median([f64::NAN]), None);
        assert_eq!(spread(&[1.0, 2.0, 3.0, 4.0, 1e9], 0.5), 1.0);
        assert_eq!((spaced(10, 4), spaced(2, 4)), (vec![0, 2, 5, 7], vec![0, 1]));
    }
}
