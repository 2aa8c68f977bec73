
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'meshz' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'meshz'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'meshz' {
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('compress', 'compress', [CompletionResultType]::ParameterValue, 'Compress meshes and glTF scenes into .meshz files')
            [CompletionResult]::new('decompress', 'decompress', [CompletionResultType]::ParameterValue, 'Turn .meshz files back into meshes and scenes')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Check that .meshz files hold their originals')
            [CompletionResult]::new('inspect', 'inspect', [CompletionResultType]::ParameterValue, 'Show what a file holds')
            [CompletionResult]::new('validate', 'validate', [CompletionResultType]::ParameterValue, 'Say what is wrong with a mesh, and where')
            [CompletionResult]::new('repair', 'repair', [CompletionResultType]::ParameterValue, 'Make a broken mesh a solid that prints')
            [CompletionResult]::new('simplify', 'simplify', [CompletionResultType]::ParameterValue, 'Make a mesh of fewer triangles, and say how far it lies from the original')
            [CompletionResult]::new('compare', 'compare', [CompletionResultType]::ParameterValue, 'Measure the distance between two meshes, and compare their topology and looks')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Write a mesh in another format')
            [CompletionResult]::new('bench', 'bench', [CompletionResultType]::ParameterValue, 'Measure the size and speed of compression on a mesh or a scene')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the completion script for a shell')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'meshz;compress' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]')
            [CompletionResult]::new('--root', '--root', [CompletionResultType]::ParameterName, 'Follow references to other files anywhere within DIR [default: the input''s folder, or that of -r]')
            [CompletionResult]::new('--level', '--level', [CompletionResultType]::ParameterName, 'Speed against size. Every level keeps the same data')
            [CompletionResult]::new('--codec', '--codec', [CompletionResultType]::ParameterName, 'The connectivity codec [default: that of the level]')
            [CompletionResult]::new('--bits', '--bits', [CompletionResultType]::ParameterName, 'Round positions to a grid of 2^N - 1 steps along the longest side')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'Move no vertex further than D: model units, or a share of the box diagonal such as 0.1%')
            [CompletionResult]::new('--normal-bits', '--normal-bits', [CompletionResultType]::ParameterName, 'Bits for each of the two octahedral coordinates of a normal')
            [CompletionResult]::new('--uv-bits', '--uv-bits', [CompletionResultType]::ParameterName, 'Bits for each texture coordinate')
            [CompletionResult]::new('--attribute-bits', '--attribute-bits', [CompletionResultType]::ParameterName, 'Round the float attribute NAME to N bits; NAME may end in *. May be given several times')
            [CompletionResult]::new('--chunk-triangles', '--chunk-triangles', [CompletionResultType]::ParameterName, 'About how many triangles go into each independently coded chunk; 0 for a single chunk')
            [CompletionResult]::new('--base-vertices', '--base-vertices', [CompletionResultType]::ParameterName, 'With --codec progressive or cpm: keep at least N vertices in the coarsest level')
            [CompletionResult]::new('--feature-volume', '--feature-volume', [CompletionResultType]::ParameterName, 'With --codec progressive: remove vertices on sharp features last, by volume; try 0.25')
            [CompletionResult]::new('--feature-distance', '--feature-distance', [CompletionResultType]::ParameterName, 'With --codec progressive: remove vertices on sharp features last, by distance; try 0.25')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Take the files in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Take the files in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--skip-existing', '--skip-existing', [CompletionResultType]::ParameterName, 'Leave out the inputs whose output exists, as after an interruption')
            [CompletionResult]::new('--bundle', '--bundle', [CompletionResultType]::ParameterName, 'Store the material libraries and textures that an OBJ or a PLY refers to')
            [CompletionResult]::new('--verify', '--verify', [CompletionResultType]::ParameterName, 'Decode each result and compare it with its input, as verify does, before it gets its name')
            [CompletionResult]::new('--lossless', '--lossless', [CompletionResultType]::ParameterName, 'Keep every number bit for bit, and refuse a file that holds something meshz cannot keep')
            [CompletionResult]::new('--keep-order', '--keep-order', [CompletionResultType]::ParameterName, 'Keep vertices, faces and the first corner of each face in their places')
            [CompletionResult]::new('--avoid-flips', '--avoid-flips', [CompletionResultType]::ParameterName, 'With --codec progressive: keep a vertex if a triangle would turn over without it, as cpm always does')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;decompress' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The output format [default: the extension of -o, else the mesh''s original format]')
            [CompletionResult]::new('--lod', '--lod', [CompletionResultType]::ParameterName, 'Give level of detail N, where 0 is the coarsest, and read no further than its end')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Take the files in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Take the files in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--skip-existing', '--skip-existing', [CompletionResultType]::ParameterName, 'Leave out the inputs whose output exists, as after an interruption')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Write text')
            [CompletionResult]::new('--binary', '--binary', [CompletionResultType]::ParameterName, 'Write binary, which PLY and STL allow')
            [CompletionResult]::new('--triangulate', '--triangulate', [CompletionResultType]::ParameterName, 'Split polygons into triangles')
            [CompletionResult]::new('--split-vertices', '--split-vertices', [CompletionResultType]::ParameterName, 'Give each vertex one normal, texture coordinate and colour, by copying those on seams')
            [CompletionResult]::new('--float', '--float', [CompletionResultType]::ParameterName, 'Round doubles to single precision, and the colours of a PLY to bytes')
            [CompletionResult]::new('--fused', '--fused', [CompletionResultType]::ParameterName, 'Read progressive files as meshz 1.0 wrote them on ARM, or in a build with fused multiply-add')
            [CompletionResult]::new('--partial', '--partial', [CompletionResultType]::ParameterName, 'If the input ends early, give the finest level that it holds whole, and say which')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;verify' {
            [CompletionResult]::new('--root', '--root', [CompletionResultType]::ParameterName, 'Follow a scene''s references anywhere within DIR [default: the folder of ORIGINAL]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Check every mesh in ORIGINAL and below it against the same tree in PACKED')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Check every mesh in ORIGINAL and below it against the same tree in PACKED')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print JSON, one object for each original')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;inspect' {
            [CompletionResult]::new('--png', '--png', [CompletionResultType]::ParameterName, 'Draw the mesh from four sides, in its colours or with a checker over its texture coordinates')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print JSON')
            [CompletionResult]::new('--symbols', '--symbols', [CompletionResultType]::ParameterName, 'Decode a .meshz, and count how often each symbol of its connectivity codec occurs')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace an existing picture')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace an existing picture')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;validate' {
            [CompletionResult]::new('--require', '--require', [CompletionResultType]::ParameterName, 'What the mesh must be for exit code 0; several may be given, with commas')
            [CompletionResult]::new('--weld-distance', '--weld-distance', [CompletionResultType]::ParameterName, 'First close the cracks up to this wide, in model units or as a share of the diagonal such as 0.01%')
            [CompletionResult]::new('--png', '--png', [CompletionResultType]::ParameterName, 'Draw the mesh from four sides, with each kind of problem in its own colour')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Where --split writes: a file, - for standard output, or the folder for several inputs [default for a pipe: -]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Where --split writes: a file, - for standard output, or the folder for several inputs [default for a pipe: -]')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The output format [default: the extension of -o, else the mesh''s original format]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Take the meshes in folders and below them')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Take the meshes in folders and below them')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print the report as JSON')
            [CompletionResult]::new('--intersections', '--intersections', [CompletionResultType]::ParameterName, 'Also find the pairs of triangles that cross')
            [CompletionResult]::new('--weld', '--weld', [CompletionResultType]::ParameterName, 'First merge the vertices that lie at exactly the same point, as is always done for STL')
            [CompletionResult]::new('--split', '--split', [CompletionResultType]::ParameterName, 'Write a manifold with the same faces in the same places, by copying few vertices')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Write text')
            [CompletionResult]::new('--binary', '--binary', [CompletionResultType]::ParameterName, 'Write binary, which PLY and STL allow')
            [CompletionResult]::new('--triangulate', '--triangulate', [CompletionResultType]::ParameterName, 'Split polygons into triangles')
            [CompletionResult]::new('--split-vertices', '--split-vertices', [CompletionResultType]::ParameterName, 'Give each vertex one normal, texture coordinate and colour, by copying those on seams')
            [CompletionResult]::new('--float', '--float', [CompletionResultType]::ParameterName, 'Round doubles to single precision, and the colours of a PLY to bytes')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;repair' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default for a pipe: -]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write, - for standard output, or the folder for several inputs [default for a pipe: -]')
            [CompletionResult]::new('--weld-distance', '--weld-distance', [CompletionResultType]::ParameterName, 'Close cracks and T-junctions up to this wide, in model units or as a share of the diagonal [default: 0.01%, adjusted to the mesh''s edges and the precision of its numbers]')
            [CompletionResult]::new('--max-hole', '--max-hole', [CompletionResultType]::ParameterName, 'Leave holes of more than N edges open')
            [CompletionResult]::new('--png', '--png', [CompletionResultType]::ParameterName, 'Draw the mesh before and after, with each kind of change in its own colour')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The output format [default: the extension of -o, else the mesh''s original format]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Take the meshes in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Take the meshes in folders and below them, and mirror their tree in the folder of -o')
            [CompletionResult]::new('--intersections', '--intersections', [CompletionResultType]::ParameterName, 'Count the triangles that cross in a mesh of more than 500,000 too, which takes longer than the repair')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print the report as JSON')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Write text')
            [CompletionResult]::new('--binary', '--binary', [CompletionResultType]::ParameterName, 'Write binary, which PLY and STL allow')
            [CompletionResult]::new('--triangulate', '--triangulate', [CompletionResultType]::ParameterName, 'Split polygons into triangles')
            [CompletionResult]::new('--split-vertices', '--split-vertices', [CompletionResultType]::ParameterName, 'Give each vertex one normal, texture coordinate and colour, by copying those on seams')
            [CompletionResult]::new('--float', '--float', [CompletionResultType]::ParameterName, 'Round doubles to single precision, and the colours of a PLY to bytes')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;simplify' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write, or - for standard output [default for a pipe: -]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write, or - for standard output [default for a pipe: -]')
            [CompletionResult]::new('--method', '--method', [CompletionResultType]::ParameterName, 'collapse keeps topology, seams and materials; cluster is far faster and may merge parts [default: collapse, or cluster with --grid]')
            [CompletionResult]::new('--ratio', '--ratio', [CompletionResultType]::ParameterName, 'Keep at most this share of the triangles, such as 0.1')
            [CompletionResult]::new('--triangles', '--triangles', [CompletionResultType]::ParameterName, 'Keep at most this many triangles')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'Stay within this distance of the original: model units, or a share of the box diagonal such as 1%')
            [CompletionResult]::new('--grid', '--grid', [CompletionResultType]::ParameterName, 'Cluster on this many cubic cells along the longest side')
            [CompletionResult]::new('--lods', '--lods', [CompletionResultType]::ParameterName, 'Write N levels of detail, from OUT.lod0.ply, the coarsest, to the one that meets the target; each has about twice the triangles of the one before')
            [CompletionResult]::new('--estimator', '--estimator', [CompletionResultType]::ParameterName, 'How collapse ranks edges: quadric has less error, planes moves no vertex [default: quadric]')
            [CompletionResult]::new('--representative', '--representative', [CompletionResultType]::ParameterName, 'What stands for a cell of cluster: quadric has less error, vertex is one of the original''s [default: quadric]')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The output format [default: the extension of -o, else the mesh''s original format]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('--lock-border', '--lock-border', [CompletionResultType]::ParameterName, 'Leave borders exactly in place, so that tiles still meet')
            [CompletionResult]::new('--keep-thin', '--keep-thin', [CompletionResultType]::ParameterName, 'With cluster, keep triangles that shrink to an edge or a point, as lines and points')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print the report as JSON')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Write text')
            [CompletionResult]::new('--binary', '--binary', [CompletionResultType]::ParameterName, 'Write binary, which PLY and STL allow')
            [CompletionResult]::new('--triangulate', '--triangulate', [CompletionResultType]::ParameterName, 'Split polygons into triangles')
            [CompletionResult]::new('--split-vertices', '--split-vertices', [CompletionResultType]::ParameterName, 'Give each vertex one normal, texture coordinate and colour, by copying those on seams')
            [CompletionResult]::new('--float', '--float', [CompletionResultType]::ParameterName, 'Round doubles to single precision, and the colours of a PLY to bytes')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace existing files')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;compare' {
            [CompletionResult]::new('--within', '--within', [CompletionResultType]::ParameterName, 'Exit with 1 unless the maximum is at most D: model units, or a share of the diagonal such as 0.1%')
            [CompletionResult]::new('--png', '--png', [CompletionResultType]::ParameterName, 'Draw both meshes, each coloured by its distance from the other, with a scale')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print the report as JSON')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace an existing picture')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace an existing picture')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;convert' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write, or - for standard output [default for a pipe: -]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write, or - for standard output [default for a pipe: -]')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The output format [default: the extension of -o, else the mesh''s original format]')
            [CompletionResult]::new('--root', '--root', [CompletionResultType]::ParameterName, 'Follow references to buffers and textures anywhere within DIR [default: the input''s folder]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Write text')
            [CompletionResult]::new('--binary', '--binary', [CompletionResultType]::ParameterName, 'Write binary, which PLY and STL allow')
            [CompletionResult]::new('--triangulate', '--triangulate', [CompletionResultType]::ParameterName, 'Split polygons into triangles')
            [CompletionResult]::new('--split-vertices', '--split-vertices', [CompletionResultType]::ParameterName, 'Give each vertex one normal, texture coordinate and colour, by copying those on seams')
            [CompletionResult]::new('--float', '--float', [CompletionResultType]::ParameterName, 'Round doubles to single precision, and the colours of a PLY to bytes')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Replace an existing file')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace an existing file')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;bench' {
            [CompletionResult]::new('--level', '--level', [CompletionResultType]::ParameterName, 'Speed against size. Every level keeps the same data')
            [CompletionResult]::new('--codec', '--codec', [CompletionResultType]::ParameterName, 'The connectivity codec [default: that of the level]')
            [CompletionResult]::new('--bits', '--bits', [CompletionResultType]::ParameterName, 'Round positions to a grid of 2^N - 1 steps along the longest side')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'Move no vertex further than D: model units, or a share of the box diagonal such as 0.1%')
            [CompletionResult]::new('--normal-bits', '--normal-bits', [CompletionResultType]::ParameterName, 'Bits for each of the two octahedral coordinates of a normal')
            [CompletionResult]::new('--uv-bits', '--uv-bits', [CompletionResultType]::ParameterName, 'Bits for each texture coordinate')
            [CompletionResult]::new('--attribute-bits', '--attribute-bits', [CompletionResultType]::ParameterName, 'Round the float attribute NAME to N bits; NAME may end in *. May be given several times')
            [CompletionResult]::new('--chunk-triangles', '--chunk-triangles', [CompletionResultType]::ParameterName, 'About how many triangles go into each independently coded chunk; 0 for a single chunk')
            [CompletionResult]::new('--base-vertices', '--base-vertices', [CompletionResultType]::ParameterName, 'With --codec progressive or cpm: keep at least N vertices in the coarsest level')
            [CompletionResult]::new('--feature-volume', '--feature-volume', [CompletionResultType]::ParameterName, 'With --codec progressive: remove vertices on sharp features last, by volume; try 0.25')
            [CompletionResult]::new('--feature-distance', '--feature-distance', [CompletionResultType]::ParameterName, 'With --codec progressive: remove vertices on sharp features last, by distance; try 0.25')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('--all-codecs', '--all-codecs', [CompletionResultType]::ParameterName, 'Measure every codec. The JSON is then a list')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print JSON')
            [CompletionResult]::new('--lossless', '--lossless', [CompletionResultType]::ParameterName, 'Keep every number bit for bit, and refuse a file that holds something meshz cannot keep')
            [CompletionResult]::new('--keep-order', '--keep-order', [CompletionResultType]::ParameterName, 'Keep vertices, faces and the first corner of each face in their places')
            [CompletionResult]::new('--avoid-flips', '--avoid-flips', [CompletionResultType]::ParameterName, 'With --codec progressive: keep a vertex if a triangle would turn over without it, as cpm always does')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;completions' {
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Threads to work with; 0 is one for each core. The output is the same with any number')
            [CompletionResult]::new('--memory-limit', '--memory-limit', [CompletionResultType]::ParameterName, 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print no summaries and no progress bars, only results, warnings and errors')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'meshz;help' {
            [CompletionResult]::new('compress', 'compress', [CompletionResultType]::ParameterValue, 'Compress meshes and glTF scenes into .meshz files')
            [CompletionResult]::new('decompress', 'decompress', [CompletionResultType]::ParameterValue, 'Turn .meshz files back into meshes and scenes')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Check that .meshz files hold their originals')
            [CompletionResult]::new('inspect', 'inspect', [CompletionResultType]::ParameterValue, 'Show what a file holds')
            [CompletionResult]::new('validate', 'validate', [CompletionResultType]::ParameterValue, 'Say what is wrong with a mesh, and where')
            [CompletionResult]::new('repair', 'repair', [CompletionResultType]::ParameterValue, 'Make a broken mesh a solid that prints')
            [CompletionResult]::new('simplify', 'simplify', [CompletionResultType]::ParameterValue, 'Make a mesh of fewer triangles, and say how far it lies from the original')
            [CompletionResult]::new('compare', 'compare', [CompletionResultType]::ParameterValue, 'Measure the distance between two meshes, and compare their topology and looks')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Write a mesh in another format')
            [CompletionResult]::new('bench', 'bench', [CompletionResultType]::ParameterValue, 'Measure the size and speed of compression on a mesh or a scene')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the completion script for a shell')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'meshz;help;compress' {
            break
        }
        'meshz;help;decompress' {
            break
        }
        'meshz;help;verify' {
            break
        }
        'meshz;help;inspect' {
            break
        }
        'meshz;help;validate' {
            break
        }
        'meshz;help;repair' {
            break
        }
        'meshz;help;simplify' {
            break
        }
        'meshz;help;compare' {
            break
        }
        'meshz;help;convert' {
            break
        }
        'meshz;help;bench' {
            break
        }
        'meshz;help;completions' {
            break
        }
        'meshz;help;help' {
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
