//! The models of the question "does the patch cover this triangle?".

use super::super::Model;
use super::super::arithmetic::{dot, limit, log2, offset, square};
use super::super::fine::FineMesh;
use super::super::votes::Votes;
use super::tags::{Gate, Tag};
use crate::arithmetic::Float4;
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::mesh::NONE;
use crate::topology::{next, prev};

/// Which triangle is asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// The front triangle in a cleaning conquest.
    Cleaning,
    Front,
    Middle,
    Other,
    Far,
    Near,
}

const QUESTIONS: usize = 6;
const PLAIN_CONTEXTS: usize = 80;

/// The corners of a triangle that is entered through the edge from `left` to `right`. Behind a gate whose
/// right end is minus the two change places, which makes the table's rows alike.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub tip: u32,
    pub left: u32,
    pub right: u32,
    pub gate: Gate,
}

impl Step {
    #[inline(always)]
    pub fn new(tip: u32, gate: Gate) -> Self {
        let (next, prev) = (next(tip), prev(tip));
        let left = std::hint::select_unpredictable(gate == Gate::RightMinus, prev, next);
        Self { tip, left, right: next ^ prev ^ left, gate }
    }
}

pub(super) enum Questions {
    /// One context: the tip's tag and valence, and whether the triangles beyond are free.
    Plain(Box<[[BitModel; PLAIN_CONTEXTS]; QUESTIONS]>),
    /// Eight contexts, which also know the shapes of the triangles.
    Learned(Vec<Votes>),
}

impl Questions {
    pub fn new(model: Model) -> Self {
        match model {
            Model::Plain => Self::Plain(Box::new([[BitModel::default(); PLAIN_CONTEXTS]; QUESTIONS])),
            Model::Learned => Self::Learned(vec![Votes::default(); QUESTIONS]),
        }
    }

    #[inline(always)]
    pub fn ask(
        &mut self,
        coder: &mut impl Coder,
        surface: &FineMesh,
        tags: &[Tag],
        question: Question,
        step: Step,
        yes: bool,
    ) -> bool {
        match self {
            Self::Plain(models) => {
                let table = &surface.table;
                let free = |corner: u32| usize::from(surface.conquered.is_free(table.opposite(corner)));
                let tip = table.vertex(step.tip) as usize;
                let fan = usize::from(surface.fans[tip].clamp(4, 8) - 4);
                let context = 16 * fan + 4 * tags[tip] as usize + 2 * free(step.right) + free(step.left);
                models[question as usize][context].code(coder, yes)
            }
            Self::Learned(votes) => {
                ask_learned(&mut votes[question as usize], coder, surface, tags, step, yes)
            }
        }
    }
}

#[inline(never)]
fn ask_learned(
    votes: &mut Votes,
    coder: &mut impl Coder,
    surface: &FineMesh,
    tags: &[Tag],
    step: Step,
    yes: bool,
) -> bool {
    let table = &surface.table;
    let state = |corner: u32| {
        let vertex = table.vertex(corner) as usize;
        16 * tags.get(vertex).map_or(0, |&tag| tag as u8) + surface.fans[vertex].min(15)
    };
    let origin = surface.points[table.vertex(step.tip) as usize];
    let point = |corner: u32| offset(origin, surface.points[table.vertex(corner) as usize]);
    let (tip, left, right) = (Float4::ZERO, point(step.left), point(step.right));
    let area_of = |a: Float4, b: Float4| square(surface.products.cross(a, b));
    let area = area_of(left, right);
    // What lies across the edge from `a` to `b`: the state of its far vertex, how badly the edge breaks
    // the Delaunay rule, and the logarithm of the ratio of the areas.
    let across = |corner: u32, own: Float4, a: Float4, b: Float4| {
        let opposite = table.opposite(corner);
        if opposite == NONE {
            return (0, 0, 0.0);
        }
        let far = point(opposite);
        let cosine = |at: Float4| dot(a - at, b - at) / (square(a - at) * square(b - at) + 0.5).sqrt();
        let delaunay = limit((cosine(own) + cosine(far)) * 4.0 + 8.0, 1.0, 15.0) as u8;
        (state(opposite), delaunay, log2(area + 0.5) - log2(area_of(a - far, b - far) + 0.5))
    };
    let behind = across(step.tip, tip, left, right);
    let rightward = across(step.left, left, right, tip);
    let leftward = across(step.right, right, tip, left);
    let free = |corner: u32| u8::from(surface.conquered.is_free(table.opposite(corner)));
    let (free_right, free_left) = (free(step.left), free(step.right));
    let both_plus = u8::from(step.gate == Gate::BothPlus);
    let is_new = u8::from(
        table.opposite(step.tip) != NONE && table.vertex(table.opposite(step.tip)) >= surface.first_new,
    );
    let larger = limit((behind.2 + rightward.2 + leftward.2) * 0.75 + 8.0, 0.0, 15.0) as u8;
    let contexts = [
        state(step.tip) + 64 * free_right + 128 * free_left,
        state(step.left) + 64 * free_left + 128 * both_plus,
        state(step.right) + 64 * free_right + 128 * both_plus,
        rightward.0 + 64 * free_right + 128 * both_plus,
        behind.1 + 16 * is_new + 32 * both_plus,
        rightward.1 + 16 * free_right + 32 * (state(step.tip) >> 4),
        leftward.1 + 16 * free_left + 32 * (leftward.0 >> 4),
        larger + 16 * is_new + 32 * (free_left + free_right),
    ];
    votes.code(coder, contexts, yes)
}
