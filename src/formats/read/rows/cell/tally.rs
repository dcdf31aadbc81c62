//! Counts of the kinds of field.

use super::Kind;

/// The kinds of field in one column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub numbers: u32,
    /// The numbers that are not whole.
    pub fractions: u32,
    words: u32,
    letters: u32,
    missing: u32,
    others: u32,
}

impl Tally {
    pub fn add(&mut self, kind: Kind) {
        match kind {
            Kind::Blank => {}
            Kind::Missing => self.missing += 1,
            Kind::Number(value) => {
                self.numbers += 1;
                self.fractions += u32::from(value != value as i64 as f64);
            }
            Kind::Word(_) => self.words += 1,
            Kind::Letter(_) => self.letters += 1,
            Kind::Text => self.others += 1,
        }
    }

    pub fn values(&self, answers: bool) -> usize {
        (self.numbers + self.words + if answers { self.letters } else { 0 }) as usize
    }

    pub fn texts(&self, answers: bool) -> usize {
        (self.others + if answers { 0 } else { self.letters }) as usize
    }

    pub fn filled(&self) -> usize {
        self.values(true) + self.texts(true) + self.missing as usize
    }
}

/// Whether a table holds more of yes and no than of numbers.
pub fn are_answers(tallies: &[Tally]) -> bool {
    let sum = |count: fn(&Tally) -> u32| tallies.iter().map(|tally| u64::from(count(tally))).sum::<u64>();
    sum(|tally| tally.words + tally.letters) > sum(|tally| tally.numbers)
}
