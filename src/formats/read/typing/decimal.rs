//! The decimal mark of each column of a table of descriptions, which may have been pasted together from several.

use super::Fields;
use crate::formats::read::context::Context;
use crate::formats::read::rows::{Decimal, given_decimal, parse_number};

/// A column's mark, and how sure it is.
pub struct Mark {
    pub decimal: Decimal,
    /// Whether the user gave it, or some of the column's values make sense with no other.
    pub is_certain: bool,
    /// Whether there is reason to think that what it takes for three decimals is thousands.
    pub may_be_thousands: bool,
}

/// What the numbers of one column say.
#[derive(Default)]
struct Evidence {
    /// The counts of numbers that make sense only with that mark.
    point: usize,
    comma: usize,
    /// The mark in the first number such as `1,204`, which makes sense both ways.
    open: Option<Decimal>,
    /// The whole numbers that have no mark. Beside `1,204`, a 2 speaks for decimals and a 350 for thousands.
    below_ten: usize,
    hundreds: usize,
}

impl Evidence {
    fn gather(fields: &Fields) -> Self {
        let mut evidence = Self::default();
        for text in fields.cells.iter().filter_map(|cell| cell.text()).filter(|_| fields.may_be_numbers()) {
            let text = text.trim_start_matches(['<', '>', '≤', '≥', '=', ' ']);
            match [Decimal::Point, Decimal::Comma].map(|mark| parse_number(text, mark).map(|number| number.value)) {
                [Some(_), None] => evidence.point += 1,
                [None, Some(_)] => evidence.comma += 1,
                [Some(a), Some(b)] if a != b => {
                    evidence.open.get_or_insert(if text.contains(',') { Decimal::Comma } else { Decimal::Point });
                }
                [Some(whole), Some(_)] => {
                    evidence.below_ten += usize::from((1.0..10.0).contains(&whole.abs()));
                    evidence.hundreds += usize::from((100.0..1000.0).contains(&whole.abs()));
                }
                [None, None] => {}
            }
        }
        evidence
    }

    fn mark(&self) -> Option<Decimal> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point { Decimal::Comma } else { Decimal::Point })
    }
}

pub struct Marks {
    columns: Vec<Evidence>,
    given: Option<Decimal>,
    /// That of the columns, or of the data beside them, that leave no doubt.
    usual: Option<Decimal>,
    delimiter: Option<String>,
}

impl Marks {
    pub fn of(all: &[Fields], context: &Context) -> Self {
        let columns: Vec<_> = all.iter().map(Evidence::gather).collect();
        let of_data = (context.read_as.decimal.as_deref() == Some(",")).then_some(Decimal::Comma);
        Self {
            given: given_decimal(context.options).ok().flatten(),
            usual: columns.iter().find_map(Evidence::mark).or(of_data),
            delimiter: context.read_as.delimiter.clone(),
            columns,
        }
    }

    pub fn of_column(&self, place: usize) -> Mark {
        let evidence = &self.columns[place];
        if let Some(decimal) = evidence.mark().or(self.given) {
            return Mark { decimal, is_certain: true, may_be_thousands: false };
        }
        let seen = evidence.open.unwrap_or(Decimal::Point);
        let like_decimals = evidence.below_ten > evidence.hundreds;
        let like_thousands = evidence.hundreds > evidence.below_ten;
        let has_semicolons = self.delimiter.as_deref() == Some(";");
        let guess = match seen {
            _ if has_semicolons && like_thousands => seen.other(),
            Decimal::Comma if has_semicolons || like_decimals => seen,
            _ => Decimal::Point,
        };
        let is_unusual = seen == Decimal::Comma || has_semicolons;
        Mark {
            decimal: self.usual.unwrap_or(guess),
            is_certain: false,
            may_be_thousands: evidence.open.is_some() && (like_thousands || (is_unusual && self.usual.is_none())),
        }
    }
}
