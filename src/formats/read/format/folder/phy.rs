//! The folder of sorted spikes that Kilosort writes and Phy curates.

use std::collections::HashMap;

use super::Folder;
use crate::formats::read::array::spikes::{self, Spike};
use crate::formats::read::array::{Array, columns};
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::format::numpy::npy::Npy;
use crate::formats::read::table::aside::WAY_BACK;
use crate::solver::Column;

/// In samples.
const TIMES: &str = "spike_times.npy";
/// Until Phy has saved its merges and splits, the templates are the units.
const UNITS: [&str; 2] = ["spike_clusters.npy", "spike_templates.npy"];
/// Tables with one row a unit. The first to have a column gives it. Before version 2, Phy wrote the `.csv`.
const TABLES: [&str; 5] =
    ["cluster_group.tsv", "cluster_groups.csv", "cluster_group.csv", "cluster_info.tsv", "cluster_KSLabel.tsv"];

fn folders<'a>(archive: &'a Archive) -> impl Iterator<Item = Folder<'a>> {
    Folder::all(archive, TIMES).filter(|folder| UNITS.iter().any(|name| folder.find(name).is_some()))
}

/// With nothing but arrays at its top, an archive is an `.npz`.
pub fn is_phy(archive: &Archive) -> bool {
    folders(archive).next().is_some() && archive.names().any(|name| name.contains('/') || !name.ends_with(".npy"))
}

pub fn read(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "phy".to_owned();
    spikes::bin(context)?;
    let folder = Folder::choose(folders(archive).collect(), context)?;
    let rate = sample_rate(&folder, context)?;
    let times = numbers(&folder, &[TIMES], context)?;
    let units = numbers(&folder, &UNITS, context)?;
    if times.len() != units.len() {
        return Err(ReadError::damaged(
            "Phy",
            format!("it has {} spike times, and units for {}", times.len(), units.len()),
        ));
    }
    let mut ids = spikes::distinct(units.iter().copied(), context)?;
    let mut described = describe(&folder, &ids, context)?;
    if let Some(groups) = described.iter().find(|column| column.name == "group").map(columns::texts) {
        let (noise, kept): (Vec<_>, Vec<_>) = (0..ids.len())
            .partition(|&unit| groups[unit].eq_ignore_ascii_case("noise") && !context.keeps(&ids[unit].to_string()));
        if !noise.is_empty() {
            let names = || noise.iter().map(|&unit| ids[unit].to_string());
            let message = format!("Units that are labelled as noise were left out: {}. {WAY_BACK}", quote_all(names()));
            context.warn_and_suggest("not_data", message, "keep", names());
        }
        ids = kept.iter().map(|&unit| ids[unit]).collect();
        described = described.iter().map(|column| columns::pick(column, kept.iter().copied().map(Some))).collect();
    }
    let mut all = context.vector(times.len())?;
    all.extend(
        times.into_iter().zip(units).filter_map(|(time, unit)| {
            Some(Spike { seconds: time / rate, unit: spikes::place(&ids, unit)?, trial: 0 })
        }),
    );
    let mut array = spikes::count(ids.iter().map(f64::to_string).collect(), None, &all, context)?;
    array.describe_axis(0, described);
    Ok(array)
}

fn numbers(folder: &Folder, names: &[&str], context: &mut Context) -> Result<Vec<f64>> {
    let bytes = folder.bytes(names, context)?.unwrap_or_default();
    Npy::parse(&bytes)?.numbers()?.to_vec(context)
}

/// `params.py` is read as text, and never run.
fn sample_rate(folder: &Folder, context: &mut Context) -> Result<f64> {
    let params = folder.bytes(&["params.py"], context)?.unwrap_or_default();
    let rate = String::from_utf8_lossy(&params).lines().rev().find_map(|line| {
        let value = line.trim().strip_prefix("sample_rate")?.trim_start().strip_prefix('=')?;
        value.split('#').next()?.trim().replace('_', "").parse::<f64>().ok()
    });
    rate.filter(|rate| *rate > 0.0 && rate.is_finite()).ok_or_else(|| {
        let detail = "Phy's spike times count samples, and the folder has no `params.py` with a line such as `sample_rate = 30000`. Add that file to the archive.";
        ReadError::invalid("no_sample_rate", detail)
    })
}

/// What the folder's tables say about these units.
fn describe(folder: &Folder, ids: &[f64], context: &mut Context) -> Result<Vec<Column>> {
    let mut described: Vec<Column> = vec![];
    for name in TABLES {
        let Some(table) = folder.columns(&[name], 50, context)? else { continue };
        let rows: HashMap<_, _> = table[0].iter().enumerate().map(|(row, id)| (id.as_str(), row)).collect();
        for fields in &table[1..] {
            if described.iter().all(|column| column.name != fields[0]) {
                let texts = ids
                    .iter()
                    .map(|id| rows.get(id.to_string().as_str()).map(|&row| fields[row].clone()).unwrap_or_default());
                described.push(columns::of_texts(&fields[0], texts));
            }
        }
    }
    Ok(described)
}
