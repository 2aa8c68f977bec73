//! Files of many blocks, files in pieces, and files with random damage.

use meshz::{
    Attribute, Domain, Encoding, Format, Mesh, Origin, PieceWriter, Place, Role, Totals, WriteOptions,
};

use crate::formats::{RICH_OBJ, RICH_OFF, RICH_PLY, RICH_STL};
use crate::shapes::{self, Random};
use crate::spelling::{KINDS, parse, to_bytes};
use crate::support::{geometry, testdata};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Quads and triangles with a colour at each vertex.
fn painted(columns: u32, rows: u32) -> Mesh {
    let mut mesh = shapes::quads(columns, rows, [false; 2], |u, v| [u, v, (9.0 * u * v).sin()]);
    (2..columns).for_each(|vertex| mesh.faces.push(&[0, vertex, vertex - 1]));
    let colors: Vec<u8> = (0..3 * mesh.positions.len()).map(|at| (at % 251) as u8).collect();
    mesh.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
    mesh
}

#[test]
fn blocks_and_threads_change_nothing() {
    let mesh = painted(140, 140);
    for (format, encoding) in KINDS {
        let file = on_threads(1, || to_bytes(&mesh, format, encoding).0);
        assert!(on_threads(3, || to_bytes(&mesh, format, encoding).0) == file);
        let back = on_threads(1, || parse(&file));
        assert!(on_threads(3, || parse(&file)) == back);
        if format == Format::Stl {
            assert_eq!(
                (back.positions.len(), back.faces.len()),
                (mesh.positions.len(), mesh.faces.triangle_count())
            );
            assert!(to_bytes(&back, format, encoding).0 == file);
        } else {
            assert!(back.positions == mesh.positions && back.faces == mesh.faces, "{format:?}");
        }
        if encoding == Encoding::Text {
            let text = String::from_utf8(file).unwrap();
            for end in ["\r", "\r\n"] {
                assert!(parse(text.replace('\n', end)) == back, "{format:?} {end:?}");
            }
            let at = text[..text.len() * 9 / 10].rfind(' ').unwrap();
            let error = meshz::read(format!("{} ?{}", &text[..at], &text[at + 1..]).as_bytes()).unwrap_err();
            assert_eq!(
                error.place(),
                Some(Place::Line(1 + text[..at].matches('\n').count() as u64)),
                "{error}"
            );
        }
    }
}

#[test]
fn relative_indices_and_labels_cross_blocks() {
    let (mut relative, mut absolute) = (String::new(), String::new());
    for step in 1..30_000 {
        let lines = format!("v {step} 0 \\\n 0\nvt 0.{step} 0\ng part{}\n", step / 7000);
        let far = step.min(20_000);
        relative += &format!("{lines}f -1/-{far} -{far}/-1 1\n");
        absolute += &format!("{lines}f {step}/{0} {0}/{step} 1\n", step + 1 - far);
    }
    let mesh = parse(relative);
    assert!(mesh == parse(absolute) && mesh.positions.len() == 29_999);
    assert!(parse(to_bytes(&mesh, Format::Obj, Encoding::Text).0) == mesh);
}

#[test]
fn a_mapped_file_reads_the_same_twice() {
    let (scratch, mesh) = (crate::support::Scratch::new(), shapes::torus(200, 200));
    scratch.write("torus", to_bytes(&mesh, Format::Stl, Encoding::LittleEndian).0);
    let file = meshz::FileBytes::open(scratch.path("torus")).unwrap();
    assert!(geometry(&file.read_mesh().unwrap().mesh) == geometry(&mesh));
    assert!(file[..] == scratch.read("torus"));
}

/// Cuts `mesh`, whose only attribute is that of [`painted`], into pieces of seven faces and writes those.
fn write_pieces(mesh: &Mesh, options: &WriteOptions, seeks: bool) -> Option<Vec<u8>> {
    let totals = Totals::new(mesh.positions.len(), mesh.faces.len(), mesh.faces.triangle_count());
    let (mut file, mut seen) = (std::io::Cursor::new(Vec::new()), 0);
    let mut writer = PieceWriter::new(&mut file, std::io::Cursor::new(Vec::new()), totals, options);
    if seeks {
        writer = writer.seeking();
    }
    for faces in mesh.faces.iter().collect::<Vec<_>>().chunks(7) {
        let mut ids: Vec<u32> = faces.concat();
        let end = seen.max(ids.iter().max().unwrap() + 1);
        ids.extend(std::mem::replace(&mut seen, end)..end);
        ids.sort_unstable();
        ids.dedup();
        let local =
            |face: &&[u32]| face.iter().map(|id| ids.binary_search(id).unwrap() as u32).collect::<Vec<_>>();
        let points: Vec<_> =
            ids.iter().map(|&id| mesh.positions.get(id as usize).map(|number| number as f32)).collect();
        let mut piece = Mesh::new(points, faces.iter().map(local).collect::<meshz::Faces>());
        let colors: Vec<u8> =
            ids.iter().flat_map(|id| [0, 1, 2].map(|lane| ((3 * id + lane) % 251) as u8)).collect();
        piece.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
        (piece.origin, piece.metadata) = (mesh.origin, mesh.metadata.clone());
        if !options.takes_pieces(&piece, totals) {
            return None;
        }
        writer.push(&piece, &ids).unwrap();
    }
    writer.finish().unwrap();
    Some(file.into_inner())
}

#[test]
fn pieces_give_the_same_mesh_as_the_whole() {
    let mut mesh = painted(9, 8);
    mesh.metadata.push(meshz::Metadata::new("comment", " once"));
    assert_eq!(
        write_pieces(&mesh, &WriteOptions::new(Format::Ply), false),
        None,
        "a polygon might be too long"
    );
    mesh.origin = Some(Origin::new(Format::Ply, Encoding::Text));
    for (format, encoding) in KINDS {
        let options = WriteOptions::new(format).with_encoding(encoding);
        let pieces = write_pieces(&mesh, &options, false).unwrap();
        assert_eq!(write_pieces(&mesh, &options, true).as_ref(), Some(&pieces), "{format:?}");
        assert_eq!(parse(pieces), parse(to_bytes(&mesh, format, encoding).0), "{format:?}");
    }
    assert!(!WriteOptions::new(Format::Obj).takes_pieces(&parse(RICH_OBJ), Totals::default()));
}

#[test]
fn pieces_that_do_not_add_up_are_refused() {
    let piece = Mesh::new(vec![[0f32; 3]; 3], vec![[0, 1, 2]]);
    let writer = || {
        PieceWriter::new(
            Vec::new(),
            std::io::Cursor::new(Vec::new()),
            Totals::new(3, 2, 2),
            &WriteOptions::new(Format::Ply),
        )
    };
    assert!(writer().push(&piece, &[0, 2, 1]).is_err() && writer().push(&piece, &[0, 1]).is_err());
    let mut short = writer();
    short.push(&piece, &[0, 1, 2]).unwrap();
    assert!(short.finish().is_err());
}

fn damage(file: &mut Vec<u8>, random: &mut Random) {
    const WORDS: [&str; 20] = [
        "0",
        "-1",
        "255",
        "4294967295",
        "99999999999999999999",
        "1e39",
        "nan",
        "\n",
        "\r",
        " ",
        "\\\n",
        "/",
        "#",
        "list ",
        "double",
        "char",
        "element e 2\n",
        "tristrips",
        "\0",
        "\u{feff}",
    ];
    let at = random.below(file.len() + 1);
    let end = file.len().min(at + random.below(9));
    let word_end = at + file[at..].iter().take_while(|byte| byte.is_ascii_graphic()).count();
    let word = WORDS[random.below(WORDS.len())].bytes();
    match random.below(7) {
        0 => file.truncate(at.max(random.below(file.len() + 1))),
        1 => drop(file.drain(at..end)),
        2 => drop(file.splice(at..at, word)),
        3 => drop(file.splice(at..word_end, word)),
        4 => file[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << random.below(8)),
        _ => {
            let mut lines: Vec<&[u8]> = file.split(|&byte| byte == b'\n').collect();
            let (a, b) = (random.below(lines.len()), random.below(lines.len()));
            if random.below(2) == 0 {
                lines.swap(a, b)
            } else {
                lines[a] = lines[b]
            }
            *file = lines.join(&b'\n');
        }
    }
}

/// A damaged file gets a clean error, or gives a mesh that can be written in any format and read again.
#[test]
fn damage_never_panics() {
    let mut seeds: Vec<Vec<u8>> = Vec::new();
    for file in [RICH_PLY, RICH_OBJ, RICH_OFF, RICH_STL] {
        seeds.extend(KINDS.map(|(format, encoding)| to_bytes(&parse(file), format, encoding).0));
    }
    let mut cases: Vec<_> =
        std::fs::read_dir(testdata("cases")).unwrap().map(|entry| entry.unwrap().path()).collect();
    cases.sort();
    seeds.extend(cases.iter().map(|path| std::fs::read(path).unwrap()));
    let rounds = std::env::var("MESHZ_DAMAGE_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    let mut random = Random::new(7);
    for round in 0..rounds {
        let mut file = seeds[round % seeds.len()].clone();
        (0..=random.below(3)).for_each(|_| damage(&mut file, &mut random));
        let shown = file.escape_ascii();
        match meshz::read(&file) {
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
            Ok(loaded) => {
                let mesh = loaded.mesh;
                assert!(mesh.check().is_ok(), "{shown}");
                let (format, encoding) = KINDS[random.below(KINDS.len())];
                let back = meshz::read(&to_bytes(&mesh, format, encoding).0);
                let back = back.unwrap_or_else(|error| panic!("{format:?} of {shown}: {error}")).mesh;
                assert_eq!(back.faces.triangle_count(), mesh.faces.triangle_count(), "{format:?} of {shown}");
            }
        }
    }
}

#[test]
fn a_late_long_number_widens_the_early_ones_by_their_digits() {
    let rows = "0.1 -0 -nan\n".repeat(40_000) + "5123456.012 0 0\n";
    let ply = "ply\nformat ascii 1.0\nelement vertex 40001\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
    let obj: String = rows.lines().map(|row| format!("v {row}\n")).collect();
    for file in [format!("{ply}{rows}"), format!("OFF\n40001 0 0\n{rows}"), obj] {
        let positions = parse(file).positions;
        assert_eq!(positions.get(0).map(f64::to_bits), [0.1, -0.0, -f64::NAN].map(f64::to_bits));
        assert_eq!(positions.get(40_000)[0], 5123456.012);
    }
}
