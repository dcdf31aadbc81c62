//! R's binary serialization, versions 2 and 3, as "R Internals" and `serialize.c` describe it.
//!
//! The `rds2rust` crate drops a column whose name repeats, and does not bound the memory of a whole file.

mod compact;

use std::rc::Rc;

use encoding_rs::WINDOWS_1252;

use super::object::{Members, Numbers, Object, Value};
use crate::formats::read::array::packed::{Endian, Scalar};
use crate::formats::read::container::cursor::{Cursor, text};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result};

// Types of item.
const SYMBOL: usize = 1;
const PAIRLIST: usize = 2;
const CLOSURE: usize = 3;
const ENVIRONMENT: usize = 4;
const PROMISE: usize = 5;
const CALL: usize = 6;
const SPECIAL: usize = 7;
const BUILTIN: usize = 8;
const LOGICAL: usize = 10;
const INTEGER: usize = 13;
const REAL: usize = 14;
const COMPLEX: usize = 15;
const STRINGS: usize = 16;
const DOTS: usize = 17;
const LIST: usize = 19;
const EXPRESSIONS: usize = 20;
const BYTECODE: usize = 21;
const POINTER: usize = 22;
const WEAK_REFERENCE: usize = 23;
const RAW: usize = 24;
const S4: usize = 25;
const ALTREP: usize = 238;
const PAIRLIST_WITH_ATTRIBUTES: usize = 239;
const CALL_WITH_ATTRIBUTES: usize = 240;
const CODE_REFERENCE: usize = 243;
const CODE_DEFINITION: usize = 244;
const REFERENCE: usize = 255;

// Flags of an item.
const HAS_ATTRIBUTES: usize = 1 << 9;
const HAS_TAG: usize = 1 << 10;
const LATIN_1: usize = 1 << 14;

/// The functions in a workspace nest far deeper than its tables. This many levels fit a thread's stack.
const MOST_LEVELS: usize = 200;

/// The one object in `bytes`, which start with the mark of their byte order.
pub fn parse<'a>(bytes: &'a [u8], context: &mut Context) -> Result<Object<'a>> {
    let mut file = Cursor { rest: bytes, endian: Endian::Big, format: "R" };
    if file.take(2)? == b"B\n" {
        file.endian = Endian::Little;
    }
    let version = file.unsigned(4)?;
    file.take(8)?;
    if version == 3 {
        let encoding_length = file.unsigned(4)?;
        file.take(encoding_length)?;
    }
    Parser { file, context, references: vec![], is_in_environment: false, depth: 0 }.object()
}

struct Parser<'a, 'b, 'c> {
    file: Cursor<'a>,
    context: &'b mut Context<'c>,
    references: Vec<Reference<'a>>,
    /// No environment gets to share another, since a chain of them could be too long to be freed on the stack.
    is_in_environment: bool,
    depth: usize,
}

/// What later items may refer to.
enum Reference<'a> {
    Symbol(Rc<str>),
    Environment(Rc<Members<'a>>),
    Other,
}

fn is_pair(flags: usize) -> bool {
    matches!(flags & 0xff, PAIRLIST | CLOSURE | PROMISE | CALL | DOTS)
}

impl<'a> Parser<'a, '_, '_> {
    fn word(&mut self) -> Result<usize> {
        self.file.unsigned(4)
    }

    fn length(&mut self) -> Result<usize> {
        match self.word()? {
            0xffff_ffff => Ok(self.word()?.saturating_mul(1 << 32).saturating_add(self.word()?)),
            length => Ok(length),
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > MOST_LEVELS {
            let detail = format!(
                "The file nests more than {MOST_LEVELS} levels deep. Save the matrix by itself, with `saveRDS`."
            );
            return Err(ReadError::invalid("too_deep", detail));
        }
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn object(&mut self) -> Result<Object<'a>> {
        let flags = self.word()?;
        self.nested(|parser| parser.item(flags))
    }

    fn skip(&mut self, objects: usize) -> Result<()> {
        (0..objects).try_for_each(|_| self.object().map(drop))
    }

    fn item(&mut self, flags: usize) -> Result<Object<'a>> {
        self.context.reserve(2, size_of::<Object>())?;
        let value = match flags & 0xff {
            _ if is_pair(flags) => Value::Pairs(self.pairs(flags)?),
            ALTREP => return self.compact(),
            SYMBOL => {
                let name: Rc<str> = self.string()?.unwrap_or_default().into();
                self.references.push(Reference::Symbol(name.clone()));
                Value::Symbol(name)
            }
            REFERENCE => {
                let index = if flags >> 8 == 0 { self.word()? } else { flags >> 8 };
                match self.references.get(index.wrapping_sub(1)) {
                    Some(Reference::Symbol(name)) => Value::Symbol(name.clone()),
                    Some(Reference::Environment(members)) if !self.is_in_environment => {
                        Value::Environment(members.clone())
                    }
                    _ => Value::Other,
                }
            }
            ENVIRONMENT => self.environment()?,
            // A package, a namespace or a persistent object, by name.
            247..=249 => {
                self.word()?;
                self.references.push(Reference::Other);
                self.strings().map(|_| Value::Other)?
            }
            // `NULL`, and R's own environments and markers.
            241 | 242 | 250..=254 => Value::Other,
            kind => {
                let value = self.vector(kind)?;
                let attributes = if flags & HAS_ATTRIBUTES == 0 { vec![] } else { self.attributes()? };
                return Ok(Object { value, attributes });
            }
        };
        Ok(Object { value, attributes: vec![] })
    }

    /// An item whose attributes follow it.
    fn vector(&mut self, kind: usize) -> Result<Value<'a>> {
        let size = match kind {
            STRINGS => return self.strings().map(Value::Strings),
            LIST | EXPRESSIONS => {
                return (0..self.length()?).map(|_| self.object()).collect::<Result<_>>().map(Value::List);
            }
            S4 => return Ok(Value::Other),
            BYTECODE => return self.word().and_then(|_| self.skip_bytecode()).map(|()| Value::Other),
            POINTER | WEAK_REFERENCE => {
                self.references.push(Reference::Other);
                return self.skip(if kind == POINTER { 2 } else { 0 }).map(|()| Value::Other);
            }
            SPECIAL | BUILTIN | RAW => 1,
            LOGICAL | INTEGER => 4,
            REAL => 8,
            COMPLEX => 16,
            _ => return Err(self.file.damaged("it holds an object of an unknown type")),
        };
        let length = self.length()?;
        Ok(match kind {
            LOGICAL => Value::Numbers(Numbers::Logical(self.file.numbers(length, Scalar::Signed(size))?)),
            INTEGER => Value::Numbers(Numbers::Integer(self.file.numbers(length, Scalar::Signed(size))?)),
            REAL => Value::Numbers(Numbers::Real(self.file.numbers(length, Scalar::Float(size))?)),
            _ => self.file.items(length, size).map(|_| if kind == COMPLEX { Value::Complex } else { Value::Other })?,
        })
    }

    fn attributes(&mut self) -> Result<Members<'a>> {
        Ok(if let Value::Pairs(members) = self.object()?.value { members } else { vec![] })
    }

    /// A linked list, which is followed in a loop since it may be long.
    fn pairs(&mut self, mut flags: usize) -> Result<Members<'a>> {
        let mut members = vec![];
        while is_pair(flags) {
            self.skip(usize::from(flags & HAS_ATTRIBUTES != 0))?;
            let tag = if flags & HAS_TAG == 0 { Value::Other } else { self.object()?.value };
            members.push((if let Value::Symbol(name) = tag { name } else { "".into() }, self.object()?));
            flags = self.word()?;
        }
        // Most end in `NULL`, but a single pair has its second item here.
        let last = self.nested(|parser| parser.item(flags))?;
        members.extend(last.numbers().map(|_| ("".into(), last)));
        Ok(members)
    }

    fn string(&mut self) -> Result<Option<String>> {
        let flags = self.word()?;
        let length = usize::try_from(self.file.signed()?).ok();
        let bytes = length.map(|length| self.file.take(length)).transpose()?;
        // It is copied once more, into a table.
        self.context.reserve(2, STRING_BYTES + length.unwrap_or(0))?;
        Ok(bytes.map(|bytes| text(bytes, (flags & LATIN_1 != 0).then_some(WINDOWS_1252)).into_owned()))
    }

    fn strings(&mut self) -> Result<Vec<Option<String>>> {
        (0..self.length()?).map(|_| self.string()).collect()
    }

    fn compact(&mut self) -> Result<Object<'a>> {
        let (class, state) = (self.object()?, self.object()?);
        Ok(Object { value: compact::expand(class, state, self.context)?, attributes: self.attributes()? })
    }

    /// An environment's variables, which lie in one list or in the lists of a hash table.
    fn environment(&mut self) -> Result<Value<'a>> {
        self.word()?;
        let reference = self.references.len();
        self.references.push(Reference::Other);
        let was_inside = std::mem::replace(&mut self.is_in_environment, true);
        self.skip(1)?;
        let frame = self.object()?;
        let buckets = if let Value::List(buckets) = self.object()?.value { buckets } else { vec![] };
        self.skip(1)?;
        self.is_in_environment = was_inside;
        let pairs = |list: Object<'a>| if let Value::Pairs(members) = list.value { members } else { vec![] };
        let members: Rc<Members> = Rc::new([frame].into_iter().chain(buckets).flat_map(pairs).collect());
        self.references[reference] = Reference::Environment(members.clone());
        Ok(Value::Environment(members))
    }

    /// The instructions of a compiled function, and its constants.
    fn skip_bytecode(&mut self) -> Result<()> {
        self.skip(1)?;
        for _ in 0..self.word()? {
            let kind = self.word()?;
            self.nested(|parser| if kind == BYTECODE { parser.skip_bytecode() } else { parser.skip_code(kind) })?;
        }
        Ok(())
    }

    /// An expression among the constants, whose shared parts are written once.
    fn skip_code(&mut self, mut kind: usize) -> Result<()> {
        loop {
            if kind == CODE_DEFINITION {
                self.word()?;
                kind = self.word()?;
            }
            match kind {
                CODE_REFERENCE => return self.word().map(drop),
                PAIRLIST | CALL => self.skip(1)?,
                PAIRLIST_WITH_ATTRIBUTES | CALL_WITH_ATTRIBUTES => self.skip(2)?,
                _ => return self.skip(1),
            }
            let head = self.word()?;
            self.nested(|parser| parser.skip_code(head))?;
            kind = self.word()?;
        }
    }
}
