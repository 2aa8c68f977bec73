//! What is done to a mesh: checks, simplification, comparison, repair, and buffers.

use meshz::{
    Buffers, Estimator, Method, RepairOptions, Representative, SimplifyOptions, Target, ValidateOptions,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::json;

use crate::arrays::to_python;
use crate::coding::distance;
use crate::errors::{Note, choose, invalid, notes};
use crate::mesh::{attributes_to_python, mesh_from_python, mesh_to_python};
use crate::reports;
use crate::worker::run;

#[pyfunction]
pub fn validate(
    py: Python<'_>,
    mesh: &Bound<'_, PyAny>,
    intersections: bool,
    threads: usize,
) -> PyResult<String> {
    let (mesh, mut options) = (mesh_from_python(mesh)?, ValidateOptions::default());
    options.intersections = intersections;
    run(py, threads, move |_| Ok(reports::validation(&meshz::validate(&mesh, &options)?).to_string()))
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    first: &Bound<'_, PyAny>,
    second: &Bound<'_, PyAny>,
    threads: usize,
) -> PyResult<String> {
    let (first, second) = (mesh_from_python(first)?, mesh_from_python(second)?);
    let meshz::Comparison { rms, max, max_found, diagonal, same_topology, .. } =
        run(py, threads, move |_| meshz::compare(&first, &second))?;
    Ok(json!({"rms": rms, "max": max, "max_found": max_found, "diagonal": diagonal, "same_topology": same_topology}).to_string())
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Simplifying {
    ratio: Option<f64>,
    triangles: Option<usize>,
    error: Option<(f64, bool)>,
    grid: Option<u32>,
    method: String,
    estimator: String,
    representative: String,
    lock_border: bool,
    keep_thin: bool,
}

#[pyfunction]
pub fn simplify(
    py: Python<'_>,
    mesh: &Bound<'_, PyAny>,
    asked: Simplifying,
    threads: usize,
) -> PyResult<(Py<PyAny>, Vec<Note>)> {
    let (mesh, mut options) = (mesh_from_python(mesh)?, SimplifyOptions::default());
    options.target = match (asked.ratio, asked.triangles, asked.error, asked.grid) {
        (Some(ratio), None, None, None) => Target::Ratio(ratio),
        (None, Some(triangles), None, None) => Target::Triangles(triangles),
        (None, None, Some(error), None) => Target::Error(distance(error)),
        (None, None, None, Some(cells)) => Target::Grid(cells),
        _ => return Err(invalid("give one of ratio, triangles, error and grid")),
    };
    options.method =
        choose("method", &asked.method, [(Method::Collapse, "collapse"), (Method::Cluster, "cluster")])?;
    let estimators = [(Estimator::Quadric, "quadric"), (Estimator::Planes, "planes")];
    options.estimator = choose("estimator", &asked.estimator, estimators)?;
    let representatives = [(Representative::Quadric, "quadric"), (Representative::Vertex, "vertex")];
    options.representative = choose("representative", &asked.representative, representatives)?;
    (options.lock_border, options.keep_thin, options.measure_error) =
        (asked.lock_border, asked.keep_thin, false);
    let result = run(py, threads, move |_| meshz::simplify(&mesh, &options))?;
    let missed =
        result.shortfall.map(|shortfall| (format!("the target was not reached: {shortfall}"), false));
    Ok((mesh_to_python(py, result.mesh)?, missed.into_iter().collect()))
}

/// The mesh, whether it is a solid, the count of each kind of change, and the warnings.
#[pyfunction]
pub fn repair(
    py: Python<'_>,
    mesh: &Bound<'_, PyAny>,
    weld_distance: Option<(f64, bool)>,
    max_hole: Option<usize>,
    threads: usize,
) -> PyResult<Py<PyAny>> {
    let (mesh, mut options) = (mesh_from_python(mesh)?, RepairOptions::default());
    (options.weld_distance, options.max_hole) = (weld_distance.map(distance), max_hole);
    let result = run(py, threads, move |_| meshz::repair(&mesh, &options))?;
    let changes: Vec<_> = result.changes.iter().map(|change| (change.kind.name(), change.count)).collect();
    (mesh_to_python(py, result.mesh)?, result.validation.solid, changes, notes(&result.warnings))
        .into_py_any(py)
}

/// Positions, offset, indices, attributes, the groups in triangles, and what is left out.
#[pyfunction]
pub fn buffers(
    py: Python<'_>,
    mesh: &Bound<'_, PyAny>,
    order_for_cache: bool,
    memory_limit: u64,
) -> PyResult<Py<PyAny>> {
    let mesh = mesh_from_python(mesh)?;
    let Buffers { positions, offset, indices, attributes, groups, left_out, .. } = run(py, 1, move |_| {
        let mut buffers = Buffers::within(mesh, memory_limit)?;
        if order_for_cache {
            buffers.order_for_cache();
        }
        Ok(buffers)
    })?;
    let groups: Vec<_> =
        groups.into_iter().map(|it| (it.material, it.range.start / 3, it.range.end / 3)).collect();
    let (positions, indices) =
        (to_python(py, positions.into_flattened())?, to_python(py, indices.into_u32())?);
    (positions, offset, indices, attributes_to_python(py, attributes)?, groups, left_out).into_py_any(py)
}
