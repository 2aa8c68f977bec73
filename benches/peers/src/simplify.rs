//! Both methods beside meshoptimizer's, at a tenth of the triangles.

use meshopt::VertexDataAdapter;
use meshz::{Mesh, Method, SimplifyOptions, Target};

use crate::{Result, timed};

const COLUMNS: [&str; 9] =
    ["collapse", "measured", "simplify", "cluster", "sloppy", "collapse", "simplify", "cluster", "sloppy"];

/// Takes files of plain triangles, since meshoptimizer is given nothing else.
pub fn run(files: &[String]) -> Result<()> {
    println!("{:24}{:^50}{:^40}", "", "million triangles a second", "RMS error, millionths of the diagonal");
    println!("{:24}{}", "", COLUMNS.map(|name| format!("{name:>10}")).concat());
    let print =
        |name: &str, row: [f64; 9]| println!("{name:24}{}", row.map(|x| format!("{x:10.2}")).concat());
    let mut logs = [0.0; 9];
    for file in files {
        let row = measure(&meshz::read_file(file)?.mesh)?;
        logs.iter_mut().zip(row).for_each(|(sum, figure)| *sum += figure.ln());
        print(file.rsplit(['/', '\\']).next().unwrap_or(file), row);
    }
    print("geometric mean", logs.map(|sum| (sum / files.len() as f64).exp()));
    Ok(())
}

fn measure(mesh: &Mesh) -> Result<[f64; 9]> {
    let triangles = mesh.faces.as_triangles().ok_or("the faces must be triangles")?;
    let points: Vec<[f32; 3]> = mesh.positions.iter().map(|point| point.map(|x| x as f32)).collect();
    let (mesh, budget) = (Mesh::new(points.clone(), triangles.to_vec()), triangles.len() / 10);

    let ours = |method, measure_error| {
        let mut options = SimplifyOptions::default();
        (options.method, options.measure_error) = (method, measure_error);
        options.target = Target::Triangles(budget);
        let (result, seconds) = timed(|| meshz::simplify(&mesh, &options));
        result.map(|result| (result.mesh, seconds))
    };
    let vertices = VertexDataAdapter::new(meshopt::typed_to_bytes(&points), 12, 0)?;
    let as_mesh = |(indices, seconds): (Vec<u32>, f64)| {
        (Mesh::new(points.clone(), indices.as_chunks().0.to_vec()), seconds)
    };
    let (indices, none) = (triangles.as_flattened(), meshopt::SimplifyOptions::None);
    let results = [
        ours(Method::Collapse, false)?,
        as_mesh(timed(|| meshopt::simplify(indices, &vertices, 3 * budget, f32::MAX, none, None))),
        ours(Method::Cluster, false)?,
        as_mesh(timed(|| meshopt::simplify_sloppy(indices, &vertices, 3 * budget, 1.0, None))),
    ];
    let seconds = [results[0].1, ours(Method::Collapse, true)?.1, results[1].1, results[2].1, results[3].1];

    let mut row = seconds.map(|seconds| triangles.len() as f64 / seconds / 1e6).to_vec();
    for (result, _) in &results {
        let found = meshz::compare(&mesh, result)?;
        row.push(1e6 * found.rms / found.diagonal);
    }
    Ok(row.as_slice().try_into()?)
}
