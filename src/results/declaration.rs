//! What there is to say of a result.

use std::io::Write;

use utoipa::ToSchema;
use utoipa::openapi::{RefOr, Schema};

use super::error::Error;
use super::options::Options;
use super::stored::{LIKELY_Q, Stored, UNLIKELY_PAIRS};
use super::view::{Provenance, Source, View};
use crate::formats::write::Format;
use crate::solver::Invalid;

/// Among the parts that a result reads, the job's data set.
pub const DATA: &str = "data";
/// Among the parts that a result reads, the long lists in the job's parameters.
pub const LONG_LISTS: &str = "long_lists";

/// The named schemas that describe some JSON. The first is that of the whole.
pub type Schemas = Vec<(String, RefOr<Schema>)>;

/// One result.
pub struct Declaration {
    /// Of its route, its link and its file.
    pub name: &'static str,
    /// A word or two, for a list of downloads.
    pub title: &'static str,
    /// A line, and after an empty line any more.
    pub description: &'static str,
    /// The default comes first.
    pub formats: &'static [Format],
    /// The fields of [`Options`] that it takes beside `format`, in sets that results share.
    pub options: &'static [&'static [&'static str]],
    /// Those of them that it cannot do without.
    pub required: &'static [&'static str],
    /// The values of the option `of`, the default first.
    pub subjects: &'static [&'static str],
    /// Describes its JSON.
    pub schemas: fn() -> Schemas,
    /// The matrix that is stored for its sake. A fit that lacks that lacks the result.
    pub stores: Option<Stored>,
    /// Whether the fits of other methods than `glen-signed` lack it too.
    pub is_only_signed: bool,
    /// Tells the user of such a fit how to get it.
    pub way_out: fn(&Provenance) -> String,
    /// Any more that are stored for it, where the fit has them.
    pub also_stores: &'static [Stored],
    /// The stored parts that it reads, beside the graphs and that of `stores`.
    pub also_reads: fn(&Options) -> Vec<&'static str>,
    /// The formats in which the archive has it.
    pub archived: &'static [Format],
    /// The most memory that its writer takes, but for converting a figure, which [`View::write_page`] adds.
    pub memory: fn(&View) -> u64,
    pub writer: fn(&View, &mut dyn Write) -> Result<(), Error>,
}

impl Declaration {
    /// What a declaration need not repeat.
    pub(super) const DEFAULT: Self = Self {
        name: "",
        title: "",
        description: "",
        formats: &[],
        options: &[],
        required: &[],
        subjects: &[],
        schemas: Vec::new,
        stores: None,
        is_only_signed: false,
        also_stores: &[],
        way_out: |_| String::new(),
        also_reads: |_| Vec::new(),
        archived: &[],
        memory: |view| view.graph_memory(),
        writer: |_, _| Ok(()),
    };

    /// The names of all the options that it takes.
    pub fn option_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let subject = (!self.subjects.is_empty()).then_some("of");
        ["format"].into_iter().chain(subject).chain(self.options.iter().copied().flatten().copied())
    }

    /// The stored parts to read for it, beside the graphs. [`DATA`] and [`LONG_LISTS`] may be among them.
    pub fn reads(&self, options: &Options, provenance: &Provenance) -> Vec<&'static str> {
        let mut parts = (self.also_reads)(options);
        parts.extend(self.stores.as_ref().map(|stored| stored.part));
        let fdr = options.fdr.or(provenance.settings.fdr);
        if self.option_names().any(|name| name == "fdr") && fdr.is_some_and(|fdr| fdr > LIKELY_Q) {
            parts.push(UNLIKELY_PAIRS);
        }
        parts
    }

    /// Whether it reads the job's data set unless it is told otherwise.
    pub fn shows_data(&self) -> bool {
        (self.also_reads)(&Options::default()).contains(&DATA)
    }

    /// Refuses the options that are wrong whatever the fit.
    pub fn check(&self, options: &Options) -> Result<(), Invalid> {
        if let Some(subject) = options.of.as_deref().filter(|subject| !self.subjects.contains(subject)) {
            return Err(Options::not_one_of("of", subject, self.subjects));
        }
        options.check()
    }

    /// Writes it in `options.format`, or else in its default format.
    pub fn write(&self, source: &Source, options: &Options, out: &mut dyn Write) -> Result<(), Error> {
        self.require(source)?;
        let format = options.format.unwrap_or(self.formats[0]);
        if !self.formats.contains(&format) {
            return Err(Options::not_one_of("format", &format.to_string(), self.formats).into());
        }
        options.check()?;
        let view = View::new(*source, options, format)?;
        source.allowance.require((self.memory)(&view))?;
        (self.writer)(&view, out)
    }

    /// Whether the fit has it.
    pub(super) fn require(&self, source: &Source) -> Result<(), Error> {
        let is_stored = self.stores.as_ref().is_none_or(|stored| source.fit.matrices.contains_key(stored.name));
        if is_stored && (source.provenance.is_signed() || !self.is_only_signed) {
            return Ok(());
        }
        Err(Error::Absent(format!("This fit has no `{}`. {}", self.name, (self.way_out)(source.provenance))))
    }
}

/// For [`Declaration::schemas`].
pub(super) fn schemas<T: ToSchema>() -> Schemas {
    let mut schemas = vec![(T::name().into_owned(), T::schema())];
    T::schemas(&mut schemas);
    schemas
}
