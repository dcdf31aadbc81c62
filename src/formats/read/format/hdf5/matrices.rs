//! Formats that hold one matrix of features x samples beside its names: BIOM 2, 10x's `.h5`, and loom.

use super::columns_of;
use super::file::{Node, values};
use crate::formats::read::array::{Array, Orientation, columns};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::solver::Column;

pub fn is_biom(root: &Node) -> bool {
    root.has("observation/ids") && root.has("sample/ids")
}

pub fn read_biom(root: &Node, context: &mut Context) -> Result<Array> {
    let axes = [root.need("observation")?, root.need("sample")?];
    let ids = [axes[0].need("ids")?.strings(context)?, axes[1].need("ids")?.strings(context)?];
    let mut array = axes[0].need("matrix")?.compressed([ids[0].len(), ids[1].len()], true, context)?;
    for (axis, (group, ids)) in axes.iter().zip(ids).enumerate() {
        if let Some(metadata) = group.get("metadata")? {
            array.describe_axis(axis, biom_metadata(&metadata, ids.len(), context)?);
        }
        array.name_axis(axis, ids)?;
    }
    array.orientation = Orientation::Rows;
    Ok(array)
}

/// Numbers are often stored as text, and a lineage as one string for each rank.
fn biom_metadata(group: &Node, length: usize, context: &mut Context) -> Result<Vec<Column>> {
    let mut found = vec![];
    for member in group.members(context)?.iter().filter(|member| member.shape().first() == Some(&length)).take(1000) {
        let name = member.name().replace("@@SLASH@@", "/");
        if member.dataset().is_some_and(|dataset| values::is_text(dataset.dtype())) {
            let strings = member.strings(context)?;
            let joined = strings
                .chunks((strings.len() / length).max(1))
                .map(|parts| parts.join("; ").trim_end_matches([';', ' ']).to_owned());
            found.push(columns::of_texts(&name, joined));
        } else {
            found.extend(member.values(context)?.column(&name, context)?);
        }
    }
    Ok(found)
}

/// Cell Ranger 3 has one group, `matrix`. Earlier versions have one for each genome.
pub fn is_10x(root: &Node) -> bool {
    root.has("matrix/features/name")
        || root.any_group(|group| ["barcodes", "gene_names", "indptr"].iter().all(|name| group.has(name)))
}

pub fn read_10x(root: &Node, context: &mut Context) -> Result<Array> {
    let mut groups = root.members(context)?;
    groups.retain(|group| group.has("barcodes"));
    let known = quote_all(groups.iter().map(Node::name));
    groups.retain(|group| context.options.variable.as_ref().is_none_or(|wanted| wanted == group.name()));
    let [group] = &groups[..] else {
        return Err(ReadError::invalid(
            "ambiguous_variable",
            format!("The file has a matrix for each of {known}. Choose one with `variable`."),
        ));
    };
    context.read_as.variable = Some(group.name().to_owned());
    let features = group.get("features")?;
    let symbols =
        if features.is_some() { group.need("features/name")? } else { group.need("gene_names")? }.strings(context)?;
    let barcodes = group.need("barcodes")?.strings(context)?;
    let mut array = group.compressed([symbols.len(), barcodes.len()], false, context)?;
    let described = match features {
        Some(features) => columns_of(&features, symbols.len(), &["name", "_all_tag_keys"], context)?,
        None => vec![columns::of_texts("id", group.need("genes")?.strings(context)?)],
    };
    array.describe_axis(0, described);
    array.name_axis(0, symbols)?;
    array.name_axis(1, barcodes)?;
    array.orientation = Orientation::Rows;
    Ok(array)
}

pub fn is_loom(root: &Node) -> bool {
    ["matrix", "row_attrs", "col_attrs"].iter().all(|name| root.has(name))
}

pub fn read_loom(root: &Node, context: &mut Context) -> Result<Array> {
    let matrix = match context.options.variable.as_deref().map(|name| name.trim_start_matches("layers/")) {
        None | Some("matrix") => root.need("matrix")?,
        Some(layer) => root.get(&format!("layers/{layer}"))?.ok_or_else(|| {
            ReadError::option(format!("`variable` is {}, but the file has no such layer.", quote(layer)))
        })?,
    };
    context.read_as.variable = Some(matrix.path.clone());
    let mut array = matrix.dense(context)?;
    let axes = [("row_attrs", ["Gene", "var_names", "gene_name"]), ("col_attrs", ["CellID", "obs_names", "cell_id"])];
    for (axis, (group, headings)) in axes.into_iter().enumerate() {
        let mut described = columns_of(&root.need(group)?, array.shape[axis], &[], context)?;
        if let Some(names) = described.iter().position(|column| headings.contains(&column.name.as_str())) {
            array.name_axis(axis, columns::texts(&described.remove(names)))?;
        }
        array.describe_axis(axis, described);
    }
    array.orientation = Orientation::Rows;
    Ok(array)
}
