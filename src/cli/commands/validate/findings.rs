//! A validation as text, as JSON and as a picture.

use anyhow::Result;
use meshz::{
    Component, Format, Mark, Mesh, Paint, Panel, Positions, Problem, ProblemKind, Separated, Site, Validation,
};
use serde_json::{Value, json};

use crate::cli::numbers::{counted, grouped, rounded};
use crate::cli::picture::Picture;
use crate::cli::problems::{flaws, headline, problem_mark};

const EXAMPLES_IN_TEXT: usize = 3;
const EXAMPLES_IN_JSON: usize = 10;
const COMPONENTS_IN_TEXT: usize = 5;
const COMPONENTS_IN_JSON: usize = 1000;
/// The back of a face in plain paint, half lit.
const BACK: [u8; 3] = [108, 117, 132];

pub struct Findings<'a> {
    pub mesh: &'a Mesh,
    pub found: &'a Validation,
    /// The file's number for each vertex; empty unless the mesh was welded.
    pub origins: &'a [u32],
    /// The vertices that a split added, and those that cutting would have.
    pub split: Option<(usize, usize)>,
    /// The copies that were moved, so that reading the split does not weld them again.
    pub separated: Separated,
    /// The nodes of the strip trees that passed their check.
    pub strip_tree_nodes: Option<usize>,
}

/// Six significant digits.
fn measure(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e12).contains(&f64::abs(rounded)) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Says so if the open edges are only cracks.
pub fn cracks(found: &Validation) -> Option<String> {
    found.crack_width.map(|width| match width > 0.0 {
        true => format!("the open edges are only cracks of rounding size, up to {} wide", rounded(width)),
        false => "the open edges are only seams that are not welded".into(),
    })
}

impl Findings<'_> {
    fn format(&self) -> Option<Format> {
        self.mesh.origin.map(|origin| origin.format)
    }

    fn first_number(&self) -> u32 {
        u32::from(self.format() == Some(Format::Obj))
    }

    fn vertex_number(&self, vertex: u32) -> u32 {
        self.origins.get(vertex as usize).unwrap_or(&vertex) + self.first_number()
    }

    /// A site as the file numbers it: a word, its numbers, and a vertex that lies there.
    fn locate(&self, site: Site) -> (&'static str, Vec<u32>, Option<u32>) {
        let corner = |face: u32| self.mesh.faces.get(face as usize).first().copied();
        match site {
            Site::Vertex(vertex) => ("vertex", vec![self.vertex_number(vertex)], Some(vertex)),
            Site::Edge(ends) => ("edge", ends.map(|end| self.vertex_number(end)).to_vec(), Some(ends[0])),
            Site::Face(face) => ("face", vec![face + self.first_number()], corner(face)),
            Site::FacePair(faces) => {
                ("faces", faces.map(|face| face + self.first_number()).to_vec(), corner(faces[0]))
            }
            _ => ("place", Vec::new(), None),
        }
    }

    /// With all digits, since those of a survey begin to differ after the sixth.
    fn point(&self, vertex: u32) -> String {
        let numbers = match &self.mesh.positions {
            Positions::F32(points) => points[vertex as usize].map(|number| format!("{number:?}")),
            positions => positions.get(vertex as usize).map(|number| format!("{number:?}")),
        };
        format!(
            "({})",
            numbers.each_ref().map(|number| number.strip_suffix(".0").unwrap_or(number)).join(", ")
        )
    }

    fn describe(&self, site: Site) -> String {
        // An STL has no vertex numbers.
        match (site, self.format()) {
            (Site::Vertex(vertex), Some(Format::Stl)) => return format!("vertex at {}", self.point(vertex)),
            (Site::Edge([a, b]), Some(Format::Stl)) => {
                return format!("edge from {} to {}", self.point(a), self.point(b));
            }
            _ => {}
        }
        let (word, numbers, vertex) = self.locate(site);
        let numbers: Vec<String> = numbers.iter().map(u32::to_string).collect();
        let at = vertex.map(|vertex| format!(" at {}", self.point(vertex))).unwrap_or_default();
        format!("{word} {}{at}", numbers.join(if matches!(site, Site::Edge(_)) { "-" } else { " and " }))
    }

    /// The components with the most faces.
    fn largest(&self, count: usize) -> Vec<&Component> {
        let mut components: Vec<_> = self.found.components.iter().collect();
        components.sort_by_key(|component| std::cmp::Reverse(component.faces));
        components.truncate(count);
        components
    }

    fn stm_tests(&self) -> [(&'static str, Option<bool>); 6] {
        let tests = self.found.stm_tests;
        [
            ("edges_paired", Some(tests.edges_paired)),
            ("faces_distinct", Some(tests.faces_distinct)),
            ("edge_connected", Some(tests.edge_connected)),
            ("orientable", Some(tests.orientable)),
            ("vertices_manifold", Some(tests.vertices_manifold)),
            ("no_handles", self.found.genus.map(|handles| handles == 0)),
        ]
    }

    pub fn text(&self) -> Vec<String> {
        let (found, mut lines) = (self.found, Vec::new());
        let mut row = |label: &str, value: &str| lines.push(format!("{label:22}{value}"));
        let answer = |holds: bool| if holds { "yes" } else { "no" };
        row("vertices", &grouped(found.vertices));
        if found.faces != found.triangles {
            row("faces", &grouped(found.faces));
        }
        row("triangles", &grouped(found.triangles));
        row("components", &grouped(found.components.len()));
        for component in self.largest(COMPONENTS_IN_TEXT).into_iter().filter(|_| found.components.len() > 1) {
            row("", &self.component_text(component));
        }
        if let Some(rest @ 1..) = found.components.len().checked_sub(COMPONENTS_IN_TEXT) {
            row("", &format!("and {} more", grouped(rest)));
        }
        row("boundary loops", &grouped(found.boundary_loops));
        row("Euler characteristic", &found.euler_characteristic.to_string());
        row("genus (handles)", &found.genus.map_or("none: not an orientable manifold".into(), grouped));
        row("area", &measure(found.area));
        row("volume", &found.volume.map_or("none: encloses no solid".into(), measure));
        row("manifold", answer(found.manifold));
        row(
            "oriented",
            if found.orientable || found.oriented { answer(found.oriented) } else { "no, and cannot be" },
        );
        row(
            "closed",
            &cracks(found).map_or(answer(found.closed).into(), |cracks| format!("no, but {cracks}")),
        );
        row("solid", &if found.solid { "yes".into() } else { format!("no: {}", flaws(found)) });
        if let Some(pairs) = found.self_intersections {
            row("self-intersections", &grouped(pairs));
        }
        row("simple triangle mesh", answer(found.stm));
        for (name, passed) in self.stm_tests() {
            row(&format!("  {}", name.replace('_', " ")), passed.map_or("does not apply", answer));
        }
        if let Some(nodes) = self.strip_tree_nodes {
            row("strip tree", &format!("valid by Proposition 6, {}", counted(nodes, "node", "nodes")));
        }
        if let Some((added, by_cutting)) = self.split {
            let added = counted(added, "vertex", "vertices");
            row(
                "split",
                &format!("added {added}; cutting every non-manifold edge would add {}", grouped(by_cutting)),
            );
        }
        if let Separated { vertices: moved @ 1.., furthest_move, .. } = self.separated {
            let moved = counted(moved, "vertex", "vertices");
            row(
                "",
                &format!("moved {moved} by up to {}, since reading an STL welds", rounded(furthest_move)),
            );
        }
        for problem in &found.problems {
            lines.extend([String::new(), headline(problem), format!("  {}", problem.kind.meaning())]);
            lines.extend(
                problem.sites.iter().take(EXAMPLES_IN_TEXT).map(|&site| format!("  {}", self.describe(site))),
            );
        }
        if found.problems.is_empty() {
            lines.extend([String::new(), "no problems".into()]);
        }
        lines
    }

    fn component_text(&self, component: &Component) -> String {
        let genus = component.genus().map_or("no genus".into(), |genus| format!("genus {}", grouped(genus)));
        format!(
            "{}, {}, Euler {}, {genus}; has {}",
            counted(component.faces, "face", "faces"),
            counted(component.boundary_loops, "loop", "loops"),
            component.euler_characteristic(),
            self.describe(Site::Vertex(component.first_vertex)),
        )
    }

    pub fn json(&self) -> Value {
        let found = self.found;
        let mut report = json!({
            "vertices": found.vertices,
            "faces": found.faces,
            "triangles": found.triangles,
            "components": found.components.len(),
            "boundary_loops": found.boundary_loops,
            "euler_characteristic": found.euler_characteristic,
            "genus": found.genus,
            "area": found.area,
            "volume": found.volume,
            "manifold": found.manifold,
            "orientable": found.orientable,
            "oriented": found.oriented,
            "closed": found.closed,
            "solid": found.solid,
            "crack_width": found.crack_width,
            "stm": found.stm,
            "stm_tests": Value::from_iter(self.stm_tests()),
            "self_intersections": found.self_intersections,
            "strip_tree_nodes": self.strip_tree_nodes,
        });
        use ProblemKind::*;
        let of_edges = [BoundaryEdges, NonmanifoldEdges, MisorientedEdges];
        let of_vertices = [NonmanifoldVertices, UnreferencedVertices, CoincidentVertices, NonfiniteVertices];
        let others = [
            DegenerateFaces,
            DuplicateFaces,
            ZeroAreaFaces,
            InsideOutComponents,
            OutwardCavities,
            NonorientableSurfaces,
        ];
        for kind in of_edges.into_iter().chain(of_vertices).chain(others) {
            report[kind.name()] = found.count(kind).into();
        }
        report["split"] = json!(self.split.map(|(added, cut)| json!({
            "added_vertices": added,
            "added_by_cutting": cut,
        })));
        if self.separated.vertices > 0 {
            report["split"]["separated_vertices"] = self.separated.vertices.into();
            report["split"]["furthest_move"] = self.separated.furthest_move.into();
        }
        report["numbered_from"] = self.first_number().into();
        report["problems"] = found.problems.iter().map(|problem| self.problem_json(problem)).collect();
        let components = self.largest(COMPONENTS_IN_JSON).into_iter();
        report["per_component"] = components.map(|component| self.component_json(component)).collect();
        report
    }

    fn problem_json(&self, problem: &Problem) -> Value {
        let place = |&site: &Site| {
            let (_, numbers, vertex) = self.locate(site);
            let numbers = if let [number] = numbers[..] { json!(number) } else { json!(numbers) };
            (numbers, vertex.map(|vertex| self.mesh.positions.get(vertex as usize)))
        };
        let (examples, points): (Vec<_>, Vec<_>) =
            problem.sites.iter().take(EXAMPLES_IN_JSON).map(place).unzip();
        json!({
            "kind": problem.kind.name(),
            "count": problem.count,
            "meaning": problem.kind.meaning(),
            "examples": examples,
            "points": points,
        })
    }

    fn component_json(&self, component: &Component) -> Value {
        json!({
            "first_vertex": self.vertex_number(component.first_vertex),
            "vertices": component.vertices,
            "edges": component.edges,
            "faces": component.faces,
            "boundary_edges": component.boundary_edges,
            "boundary_loops": component.boundary_loops,
            "euler_characteristic": component.euler_characteristic(),
            "genus": component.genus(),
            "manifold": component.manifold,
            "orientable": component.orientable,
            "area": component.area,
            "volume": component.volume,
        })
    }

    pub fn draw(&self, picture: &Picture<'_>) -> Result<()> {
        let mut panel = Panel::new(self.mesh);
        panel.paint = Paint::Plain;
        panel.marks = self.found.problems.iter().map(problem_mark).collect();
        let shows_backs =
            self.found.volume.is_none() || self.found.count(ProblemKind::InsideOutComponents) > 0;
        if shows_backs && !self.found.components.is_empty() {
            panel.marks.push(Mark::new("the back of a face", BACK));
        }
        picture.draw(panel, if self.found.problems.is_empty() { ", no problems" } else { "" })
    }
}
