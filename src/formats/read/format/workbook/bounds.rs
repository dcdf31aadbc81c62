//! What keeps `calamine` within the limits where it has none of its own.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::rc::Rc;

use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result};

/// Bytes whose copies share one position, so that the place where a reader stopped can be seen.
#[derive(Clone)]
pub struct Watched<'a>(Rc<RefCell<Cursor<&'a [u8]>>>);

impl<'a> Watched<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Rc::new(RefCell::new(Cursor::new(bytes))))
    }

    pub fn position(&self) -> u64 {
        self.0.borrow().position()
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(out)
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(to)
    }
}

// Types of record in an `.xls`.
const END: u16 = 0x0a;
const CONTINUE: u16 = 0x3c;
const SHEET: u16 = 0x85;
const SHARED_STRINGS: u16 = 0xfc;
const SHARED_LABEL: u16 = 0xfd;

/// Counts what the sheets of an `.xls` will take. `calamine` reads them all as it opens the file, and copies a shared
/// string into each cell that uses it.
pub fn measure_xls(bytes: &[u8], context: &mut Context) -> Result<()> {
    context.reserve(4, bytes.len())?;
    let stream = workbook_stream(bytes).map_err(|error| ReadError::damaged("Excel", error))?;
    let word = |data: &[u8], at: usize| Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?) as usize);
    let mut lengths = vec![];
    let mut sheets = vec![];
    let mut globals = records(&stream).peekable();
    while let Some((kind, data)) = globals.next() {
        if kind == SHEET {
            sheets.extend(word(data, 0));
        } else if kind == SHARED_STRINGS {
            let more = std::iter::from_fn(|| globals.next_if(|&(kind, _)| kind == CONTINUE)).map(|(_, data)| data);
            lengths = string_lengths(Parts { current: data.get(8..).unwrap_or_default(), more });
        }
    }
    for start in sheets {
        for (kind, data) in records(stream.get(start..).unwrap_or_default()) {
            let shared = word(data, 6).filter(|_| kind == SHARED_LABEL).and_then(|index| lengths.get(index));
            let text = shared.map_or(0, |&length| usize::from(length));
            context.spend((4 + data.len() + text) as u64)?;
            // A record holds a cell for every six bytes at most, and a character takes up to three bytes, twice.
            context.reserve(1, 2 * STRING_BYTES * data.len().div_ceil(6) + 6 * text)?;
        }
    }
    Ok(())
}

fn workbook_stream(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
    let mut stream = vec![];
    file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream)?;
    Ok(stream)
}

/// The type and the data of each record, up to the end of the sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let &[kind_low, kind_high, low, high] = stream.split_off(..4)? else { return None };
        let data = stream.split_off(..usize::from(u16::from_le_bytes([low, high])))?;
        Some((u16::from_le_bytes([kind_low, kind_high]), data)).filter(|&(kind, _)| kind != END)
    })
}

/// A record that goes on in further ones.
struct Parts<'a, More> {
    current: &'a [u8],
    more: More,
}

impl<'a, More: Iterator<Item = &'a [u8]>> Parts<'a, More> {
    /// A little-endian number of `size` bytes.
    fn number(&mut self, size: usize) -> Option<usize> {
        (0..size).try_fold(0, |number, place| {
            while self.current.is_empty() {
                self.current = self.more.next()?;
            }
            Some(number | usize::from(*self.current.split_off_first()?) << (8 * place))
        })
    }

    /// Passes over one string, and gives its number of characters.
    fn string(&mut self) -> Option<u16> {
        let length = self.number(2)?;
        let mut flags = self.number(1)?;
        let formatting =
            4 * self.number(if flags & 8 == 0 { 0 } else { 2 })? + self.number(if flags & 4 == 0 { 0 } else { 4 })?;
        let mut left = length;
        while left > 0 {
            let size = 1 + (flags & 1);
            let here = left.min(self.current.len() / size);
            self.current = &self.current[here * size..];
            left -= here;
            // Each further record says anew whether a character takes one byte or two.
            if left > 0 {
                self.current = self.more.next()?;
                flags = self.number(1)?;
            }
        }
        (0..formatting).try_for_each(|_| self.number(1).map(drop))?;
        Some(length as u16)
    }
}

fn string_lengths<'a>(mut parts: Parts<'a, impl Iterator<Item = &'a [u8]>>) -> Vec<u16> {
    std::iter::from_fn(|| parts.string()).collect()
}
