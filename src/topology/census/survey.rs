//! What can be told from one vertex's star alone.

use super::stars::Wedge;

/// How the faces lie around a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Star {
    Empty,
    /// One fan, open or closed, whose faces agree in orientation.
    Plain,
    Knotted,
}

/// How two faces on one edge meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meeting {
    Agree,
    Disagree,
    /// With others, so that no orientation is implied.
    Crowd,
}

/// An edge with more than two faces.
#[derive(Clone, Copy)]
pub(crate) struct CrowdedEdge {
    pub ends: [u32; 2],
    pub faces: u32,
    /// Whether as many faces run one way as the other.
    pub balanced: bool,
}

/// The findings on a run of vertices. An edge is listed by its lower end, and so in rising order.
#[derive(Default)]
pub(super) struct Survey {
    pub stars: Vec<Star>,
    pub boundary_edges: Vec<[u32; 2]>,
    pub misoriented_edges: Vec<[u32; 2]>,
    pub nonmanifold_edges: Vec<CrowdedEdge>,
    pub nonmanifold_vertices: Vec<u32>,
    /// Each knotted vertex with each of its faces.
    pub contacts: Vec<[u32; 2]>,
    /// Pairs of faces on the edges of knotted vertices, after the edge's ends.
    pub meetings: Vec<([u32; 2], [u32; 2], Meeting)>,
    /// Faces that share two edges in a row with another. Every duplicate is among them.
    pub lookalikes: Vec<u32>,
    slots: Slots,
    sides: Vec<Side>,
    fans: Vec<u32>,
}

/// The wedge that leaves towards each neighbour, by a hash of the neighbour. Entries may be stale.
struct Slots([u8; 1 << 12]);

impl Default for Slots {
    fn default() -> Self {
        Self([0; _])
    }
}

/// One wedge's side of an edge: the neighbour, then the wedge, then whether it runs outwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side(u64);

impl Side {
    fn new(neighbour: u32, wedge: usize, outwards: bool) -> Self {
        Self(u64::from(neighbour) << 33 | (wedge as u64) << 1 | u64::from(outwards))
    }

    fn neighbour(self) -> u32 {
        (self.0 >> 33) as u32
    }

    fn wedge(self) -> usize {
        (self.0 >> 1) as u32 as usize
    }

    fn outwards(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Survey {
    #[inline]
    pub fn add(&mut self, vertex: u32, wedges: &[Wedge]) {
        let star = if self.is_ring(wedges) { Star::Plain } else { self.examine(vertex, wedges) };
        self.stars.push(star);
    }

    /// A quick proof that the wedges form one closed and oriented fan, about which there is nothing to say.
    /// When two neighbours collide in the table the proof fails, and [`Survey::examine`] decides.
    #[inline]
    fn is_ring(&mut self, wedges: &[Wedge]) -> bool {
        if !(3..=64).contains(&wedges.len()) {
            return false;
        }
        let slot = |neighbour: u32| (neighbour.wrapping_mul(0x9E37_79B1) >> 20) as usize;
        (0..).zip(wedges).for_each(|(place, wedge)| self.slots.0[slot(wedge.next)] = place);
        let mut towards = wedges[0].prev;
        for step in 1..=wedges.len() {
            let place = usize::from(self.slots.0[slot(towards)]);
            match wedges.get(place) {
                Some(wedge) if wedge.next == towards && place == 0 => return step == wedges.len(),
                Some(wedge) if wedge.next == towards => towards = wedge.prev,
                _ => break,
            }
        }
        false
    }

    #[inline(never)]
    fn examine(&mut self, vertex: u32, wedges: &[Wedge]) -> Star {
        if wedges.is_empty() {
            return Star::Empty;
        }
        let mut sides = std::mem::take(&mut self.sides);
        sides.clear();
        for (place, wedge) in wedges.iter().enumerate() {
            sides.extend([Side::new(wedge.next, place, true), Side::new(wedge.prev, place, false)]);
        }
        sides.sort_unstable();
        self.fans.clear();
        self.fans.extend(0..wedges.len() as u32);
        let (mut fan_count, mut plain, first_meeting) = (wedges.len(), true, self.meetings.len());
        for edge in sides.chunk_by(|a, b| a.neighbour() == b.neighbour()) {
            let ends = [vertex, edge[0].neighbour()];
            let balanced = 2 * edge.iter().filter(|side| side.outwards()).count() == edge.len();
            let meeting = match (edge.len(), balanced) {
                (1, _) | (2, true) => Meeting::Agree,
                (2, false) => Meeting::Disagree,
                _ => Meeting::Crowd,
            };
            plain &= meeting == Meeting::Agree;
            for pair in edge.windows(2) {
                fan_count -= usize::from(self.join_fans(pair[0].wedge(), pair[1].wedge()));
                if vertex < ends[1] {
                    self.meetings.push((
                        ends,
                        [pair[0], pair[1]].map(|side| wedges[side.wedge()].face),
                        meeting,
                    ));
                }
            }
            match meeting {
                _ if vertex > ends[1] => {}
                Meeting::Agree => self.boundary_edges.extend((edge.len() == 1).then_some(ends)),
                Meeting::Disagree => self.misoriented_edges.push(ends),
                Meeting::Crowd => {
                    self.nonmanifold_edges.push(CrowdedEdge { ends, faces: edge.len() as u32, balanced })
                }
            }
        }
        self.sides = sides;
        self.nonmanifold_vertices.extend((fan_count > 1).then_some(vertex));
        plain &= fan_count == 1;
        if !plain || wedges.len() == 2 {
            self.find_lookalikes(vertex, wedges);
        }
        if plain {
            self.meetings.truncate(first_meeting);
            return Star::Plain;
        }
        self.contacts.extend(wedges.iter().map(|wedge| [vertex, wedge.face]));
        Star::Knotted
    }

    /// Joins the fans of two wedges, and says whether they were apart.
    fn join_fans(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|mut wedge| {
            while self.fans[wedge] as usize != wedge {
                self.fans[wedge] = self.fans[self.fans[wedge] as usize];
                wedge = self.fans[wedge] as usize;
            }
            wedge
        });
        self.fans[a.max(b)] = a.min(b) as u32;
        a != b
    }

    /// Looks only at faces that may have their lowest vertex here.
    fn find_lookalikes(&mut self, vertex: u32, wedges: &[Wedge]) {
        let above = wedges.iter().filter(|wedge| vertex < wedge.next.min(wedge.prev));
        if above.clone().nth(1).is_some() {
            let mut keys: Vec<_> = above.map(|w| (w.next.min(w.prev), w.next.max(w.prev), w.face)).collect();
            keys.sort_unstable();
            let alike = keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|group| group.len() > 1);
            self.lookalikes.extend(alike.flatten().map(|key| key.2));
        }
    }

    pub fn append(mut self, mut other: Self) -> Self {
        self.stars.append(&mut other.stars);
        self.boundary_edges.append(&mut other.boundary_edges);
        self.misoriented_edges.append(&mut other.misoriented_edges);
        self.nonmanifold_edges.append(&mut other.nonmanifold_edges);
        self.nonmanifold_vertices.append(&mut other.nonmanifold_vertices);
        self.contacts.append(&mut other.contacts);
        self.meetings.append(&mut other.meetings);
        self.lookalikes.append(&mut other.lookalikes);
        self
    }
}
