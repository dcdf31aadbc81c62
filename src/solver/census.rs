//! What kinds of number a table holds, and what a statistician would say on seeing it.

use super::kernels::Matrix;
use super::{Family, Labels, Table, Warning};

/// Numbers that are commonly written in place of a missing value.
const MISSING_CODES: [f64; 8] = [-99.0, -99.9, -999.0, -999.9, -9999.0, -99999.0, 9999.0, 99999.0];

/// Words that name a signal far more often than a node.
const SIGNAL_WORDS: [&str; 9] =
    ["sample", "plot", "quadrat", "trial", "subject", "patient", "participant", "respondent", "replicate"];

/// Cells of one kind: how many, and the index of the first.
#[derive(Clone, Copy, Default)]
pub struct Found {
    pub count: usize,
    pub first: usize,
}

impl Found {
    fn note(&mut self, index: usize) {
        if self.count == 0 {
            self.first = index;
        }
        self.count += 1;
    }
}

#[derive(Default)]
pub struct Census {
    seen: usize,
    pub negative: Found,
    pub fractional: Found,
    pub above_one: Found,
    /// The index of the value furthest from 0.
    pub largest: usize,
}

impl Census {
    pub fn of(values: &Matrix) -> Self {
        let (mut census, mut largest) = (Self::default(), 0.0);
        for (index, &x) in values.as_slice().iter().enumerate().filter(|(_, x)| !x.is_nan()) {
            census.seen += 1;
            if x < 0.0 {
                census.negative.note(index);
            }
            if !is_whole(x) {
                census.fractional.note(index);
            }
            census.above_one.count += usize::from(x > 1.0);
            if x.abs() > largest {
                (census.largest, largest) = (index, x.abs());
            }
        }
        census.above_one.first = values.as_slice().iter().position(|&x| x > 1.0).unwrap_or(0);
        census
    }

    pub fn family(&self) -> Family {
        match (self.negative.count + self.fractional.count, self.above_one.count) {
            (0, 0) => Family::Bernoulli,
            (0, _) => Family::Poisson,
            _ => Family::Gaussian,
        }
    }

    /// Whether the values are shares of a whole: nearly every signal, or node, sums to the same 1, 100 or million.
    pub fn proportions(&self, values: &Matrix) -> bool {
        if self.negative.count > 0 || self.fractional.count == 0 {
            return false;
        }
        let (mut by_node, mut by_signal) = (vec![0.0; values.nrows()], vec![0.0; values.ncols()]);
        for (signal, total) in values.column_iter().zip(&mut by_signal) {
            for (x, node) in signal.iter().zip(&mut by_node).filter(|(x, _)| !x.is_nan()) {
                *total += x;
                *node += x;
            }
        }
        let sum_to = |sums: &[f64], whole: f64| {
            let near = sums.iter().filter(|&sum| (sum / whole - 1.0).abs() < 0.02).count();
            near > 0 && 10 * near >= 9 * sums.iter().filter(|&&sum| sum > 0.0).count()
        };
        // With rare nodes filtered out, the shares sum to somewhat less than 1.
        by_signal.iter().all(|&sum| sum <= 1.02) && by_signal.iter().any(|&sum| sum > 0.5)
            || [1.0, 100.0, 1e6].into_iter().any(|whole| sum_to(&by_signal, whole) || sum_to(&by_node, whole))
    }

    /// Warnings about the values, for a family that was not given but inferred.
    pub fn doubts(&self, values: &Matrix, labels: &Labels) -> Option<Warning> {
        let few = |found: Found| found.count > 0 && 10 * found.count <= self.seen;
        let fallback = "so the table is taken as real numbers (family `gaussian`)";
        if self.proportions(values) {
            let message = format!(
                "These values look like proportions, {fallback}. Proportions hide how much was counted, and with it how \
                 noisy each value is. Upload the raw counts if you have them, with `exposure=total`."
            );
            Some(Warning::new("proportions", message))
        } else if let Some(warning) = self.missing_code(values, labels) {
            Some(warning)
        } else if self.fractional.count == 0 && few(self.negative) {
            let message = format!(
                "These look like counts, but {}, {fallback}. If that stands for a missing value, write NA instead.",
                describe(values, labels, self.negative)
            );
            Some(Warning::new("negative_among_counts", message))
        } else if self.negative.count == 0 && few(self.fractional) {
            let message = format!(
                "These look like counts, but {}, {fallback}. If it is a slip, correct it. If it was filled in, write NA instead.",
                describe(values, labels, self.fractional)
            );
            Some(Warning::new("fraction_among_counts", message))
        } else {
            None
        }
    }

    /// A value such as -999 that lies far from all the others.
    pub fn missing_code(&self, values: &Matrix, labels: &Labels) -> Option<Warning> {
        let values_of = || values.as_slice().iter().copied().enumerate();
        let mut found = Found::default();
        values_of()
            .filter(|(_, x)| x.abs() >= 99.0 && MISSING_CODES.contains(x))
            .for_each(|(index, _)| found.note(index));
        let code = Some(values[found.first]).filter(|_| found.count > 0)?;
        let others = values_of().map(|(_, x)| x).filter(|x| !MISSING_CODES.contains(x));
        let furthest = others.fold(0.0, |furthest, x| (x * code.signum()).max(furthest));
        let message = format!(
            "{}, which looks like a code for a missing value, and is taken as a measurement. If it is a code, write NA instead.",
            capitalised(&describe(values, labels, found))
        );
        (2.0 * furthest < code.abs()).then(|| Warning::new("missing_value_code", message))
    }
}

pub fn is_whole(x: f64) -> bool {
    // The cast is one instruction, where `trunc` is a call. From 2^53 on every number is whole.
    x == (x as i64) as f64 || (x.abs() > 9e15 && x.is_finite())
}

/// "the value at node `a`, signal `b` is -1 (and 2 more like it)".
pub fn describe(values: &Matrix, labels: &Labels, found: Found) -> String {
    let (rows, more) = (values.nrows(), found.count.saturating_sub(1));
    let more = if more > 0 { format!(" (with {more} more like it)") } else { String::new() };
    let x = values[found.first];
    let number = if x == 0.0 || (1e-5..1e16).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") };
    format!("the value at {} is {number}{more}", labels.place(found.first % rows, found.first / rows))
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

pub fn maybe_transposed(labels: &Labels) -> Option<Warning> {
    let like_signals = |names: &[String]| {
        let like = |name: &&String| {
            let date = name.len() >= 8
                && name.split(['-', '/']).filter(|part| part.starts_with(|c: char| c.is_ascii_digit())).count() == 3;
            let name = name.to_lowercase();
            date || SIGNAL_WORDS.iter().any(|word| name.starts_with(word))
        };
        2 * names.iter().filter(like).count() > names.len()
    };
    let (nodes, signals) = (labels.nodes.len(), labels.signals.len());
    let sign = if labels.trials.is_some() || signals < 2 || like_signals(&labels.signals) {
        return None;
    } else if like_signals(&labels.nodes) {
        format!("its nodes have names like `{}`", labels.nodes[0])
    } else if nodes >= 2 * signals {
        format!("it has {nodes} nodes and only {signals} signals")
    } else {
        return None;
    };
    let message = format!(
        "The table may be transposed: {sign}. The nodes are the things that the graph connects. If those lie along the \
         other axis, read the file with `nodes=columns` (or `nodes=rows`)."
    );
    Some(Warning::new("maybe_transposed", message))
}

impl Table {
    /// The family that a fit takes when none is given.
    pub fn suggested_family(&self) -> Family {
        Census::of(self.values()).family()
    }

    /// What a statistician would say on seeing the table: it looks transposed, or holds proportions or a code for missing.
    pub fn warnings(&self) -> Vec<Warning> {
        let doubts = Census::of(self.values()).doubts(self.values(), self.labels());
        maybe_transposed(self.labels()).into_iter().chain(doubts).collect()
    }
}
