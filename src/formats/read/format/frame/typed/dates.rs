//! The ways in which programs count time.

use chrono::{NaiveDate, NaiveTime};

const DAY: f64 = 86_400.0;
const STATA_YEAR: f64 = 1960.0;
const STATA_EPOCH: f64 = -315_619_200.0;

/// What the numbers in a column of dates count.
#[derive(Clone, Copy)]
pub enum Calendar {
    /// Steps of `step` seconds, from `epoch` seconds after 1970.
    Even { epoch: f64, step: f64 },
    /// Periods of this many months, from 1960.
    Months(f64),
    /// Weeks from 1960, of which each year has 52 and starts its first on 1 January.
    Weeks,
}

impl Calendar {
    pub const R_DATE: Self = Self::Even { epoch: 0.0, step: DAY };
    pub const R_TIME: Self = Self::Even { epoch: 0.0, step: 1.0 };
    /// From 14 October 1582.
    pub const SPSS: Self = Self::Even { epoch: -12_219_379_200.0, step: 1.0 };

    /// That of one of Stata's display formats, such as `%tdDD/NN/CCYY`.
    pub fn of_stata(format: &[u8]) -> Option<Self> {
        match stata_type(format) {
            [b't', b'd', ..] | [b'd', ..] => Some(Self::Even { epoch: STATA_EPOCH, step: DAY }),
            [b't', b'c' | b'C', ..] => Some(Self::Even { epoch: STATA_EPOCH, step: 1e-3 }),
            [b't', b'w', ..] => Some(Self::Weeks),
            [b't', b'm', ..] => Some(Self::Months(1.0)),
            [b't', b'q', ..] => Some(Self::Months(3.0)),
            [b't', b'h', ..] => Some(Self::Months(6.0)),
            _ => None,
        }
    }

    /// The seconds from 1970 to a date, or to the start of a period.
    pub fn seconds(self, value: f64) -> f64 {
        match self {
            _ if value.is_nan() => value,
            Self::Even { epoch, step } => epoch + value * step,
            Self::Months(length) => {
                let months = value.floor() * length;
                month_start(STATA_YEAR + months.div_euclid(12.0), months.rem_euclid(12.0))
            }
            Self::Weeks => {
                month_start(STATA_YEAR + value.div_euclid(52.0), 0.0) + value.rem_euclid(52.0).floor() * 7.0 * DAY
            }
        }
    }
}

/// Whether a display format of Stata's is for times that stay numbers: years, business days or periods of any length.
pub fn is_stata_period(format: &[u8]) -> bool {
    matches!(stata_type(format), [b't', b'y' | b'b' | b'g', ..])
}

/// A format without its `%`, and without the `-` that aligns it left.
fn stata_type(format: &[u8]) -> &[u8] {
    format.strip_prefix(b"%-").or(format.strip_prefix(b"%")).unwrap_or_default()
}

/// The seconds from 1970 to the start of a month, which counts from 0. They are infinite if there is no such month.
pub fn month_start(year: f64, month: f64) -> f64 {
    NaiveDate::from_ymd_opt(year as i32, (month + 1.0) as u32, 1)
        .map_or(f64::INFINITY, |day| day.and_time(NaiveTime::MIN).and_utc().timestamp() as f64)
}
