//! The words and colours for what is wrong with a mesh.

use meshz::{Mark, Problem, ProblemKind, Site, Validation};

use super::numbers::counted;

/// What one and several of a problem are called, and its colour in pictures.
fn style(kind: ProblemKind) -> (&'static str, &'static str, [u8; 3]) {
    use ProblemKind::*;
    match kind {
        NonmanifoldEdges => ("non-manifold edge", "non-manifold edges", [225, 25, 35]),
        NonmanifoldVertices => ("non-manifold vertex", "non-manifold vertices", [215, 30, 200]),
        NonorientableSurfaces => ("one-sided surface", "one-sided surfaces", [15, 15, 15]),
        MisorientedEdges => ("misoriented edge", "misoriented edges", [0, 160, 70]),
        BoundaryEdges => ("boundary edge", "boundary edges", [10, 105, 240]),
        SelfIntersections => ("pair of crossing triangles", "pairs of crossing triangles", [255, 140, 0]),
        DuplicateFaces => ("duplicate face", "duplicate faces", [245, 215, 0]),
        DegenerateFaces => ("degenerate face", "degenerate faces", [105, 45, 175]),
        ZeroAreaFaces => ("face without area", "faces without area", [140, 85, 35]),
        InsideOutComponents => ("component inside out", "components inside out", [20, 30, 110]),
        NonfiniteVertices => ("vertex not finite", "vertices not finite", [255, 150, 175]),
        CoincidentVertices => ("coincident vertex", "coincident vertices", [0, 195, 205]),
        UnreferencedVertices => ("unused vertex", "unused vertices", [150, 175, 50]),
        OutwardCavities => ("cavity facing outwards", "cavities facing outwards", [0, 120, 120]),
        _ => (kind.name(), kind.name(), [128; 3]),
    }
}

pub fn headline(problem: &Problem) -> String {
    let (one, many, _) = style(problem.kind);
    counted(problem.count, one, many)
}

/// Why a mesh is no solid, such as `4 boundary edges, 1 duplicate face`.
pub fn flaws(found: &Validation) -> String {
    let spoilers = found.problems.iter().filter(|problem| problem.kind.spoils_a_solid());
    let flaws: Vec<String> = spoilers.map(headline).collect();
    match found.volume {
        _ if found.components.is_empty() => "it has no faces".into(),
        _ if !flaws.is_empty() => flaws.join(", "),
        None => "a coordinate, or the volume, is not finite".into(),
        Some(_) => "it encloses no volume".into(),
    }
}

pub fn problem_mark(problem: &Problem) -> Mark {
    mark(headline(problem), style(problem.kind).2, &problem.sites)
}

pub fn mark(label: String, color: [u8; 3], sites: &[Site]) -> Mark {
    let mut mark = Mark::new(label, color);
    for &site in sites {
        match site {
            Site::Vertex(vertex) => mark.vertices.push(vertex),
            Site::Edge(ends) => mark.edges.push(ends),
            Site::Face(face) => mark.faces.push(face),
            Site::FacePair(faces) => mark.faces.extend(faces),
            _ => {}
        }
    }
    mark.faces.sort_unstable();
    mark.faces.dedup();
    mark
}
