# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_meshz_global_optspecs
    string join \n threads= q/quiet memory-limit= h/help V/version
end

function __fish_meshz_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_meshz_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_meshz_using_subcommand
    set -l cmd (__fish_meshz_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c meshz -n "__fish_meshz_needs_command" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_needs_command" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_needs_command" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_needs_command" -s V -l version -d 'Print version'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "compress" -d 'Compress meshes and glTF scenes into .meshz files'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "decompress" -d 'Turn .meshz files back into meshes and scenes'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "verify" -d 'Check that .meshz files hold their originals'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "inspect" -d 'Show what a file holds'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "validate" -d 'Say what is wrong with a mesh, and where'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "repair" -d 'Make a broken mesh a solid that prints'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "simplify" -d 'Make a mesh of fewer triangles, and say how far it lies from the original'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "compare" -d 'Measure the distance between two meshes, and compare their topology and looks'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "convert" -d 'Write a mesh in another format'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "bench" -d 'Measure the size and speed of compression on a mesh or a scene'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "completions" -d 'Print the completion script for a shell'
complete -c meshz -n "__fish_meshz_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -s o -l output -d 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l root -d 'Follow references to other files anywhere within DIR [default: the input\'s folder, or that of -r]' -r -f -a "(__fish_complete_directories)"
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l level -d 'Speed against size. Every level keeps the same data' -r -f -a "fast\t''
balanced\t''
max\t''"
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l codec -d 'The connectivity codec [default: that of the level]' -r -f -a "cut-border\t''
edgebreaker\t''
strip-tree\t''
valence\t''
progressive\t''
cpm\t''"
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l bits -d 'Round positions to a grid of 2^N - 1 steps along the longest side' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l error -d 'Move no vertex further than D: model units, or a share of the box diagonal such as 0.1%' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l normal-bits -d 'Bits for each of the two octahedral coordinates of a normal' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l uv-bits -d 'Bits for each texture coordinate' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l attribute-bits -d 'Round the float attribute NAME to N bits; NAME may end in *. May be given several times' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l chunk-triangles -d 'About how many triangles go into each independently coded chunk; 0 for a single chunk' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l base-vertices -d 'With --codec progressive or cpm: keep at least N vertices in the coarsest level' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l feature-volume -d 'With --codec progressive: remove vertices on sharp features last, by volume; try 0.25' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l feature-distance -d 'With --codec progressive: remove vertices on sharp features last, by distance; try 0.25' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand compress" -s r -l recursive -d 'Take the files in folders and below them, and mirror their tree in the folder of -o'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -s f -l force -d 'Replace existing files'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l skip-existing -d 'Leave out the inputs whose output exists, as after an interruption'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l bundle -d 'Store the material libraries and textures that an OBJ or a PLY refers to'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l verify -d 'Decode each result and compare it with its input, as verify does, before it gets its name'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l lossless -d 'Keep every number bit for bit, and refuse a file that holds something meshz cannot keep'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l keep-order -d 'Keep vertices, faces and the first corner of each face in their places'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -l avoid-flips -d 'With --codec progressive: keep a vertex if a triangle would turn over without it, as cpm always does'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand compress" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -s o -l output -d 'The file to write, - for standard output, or the folder for several inputs [default: beside the input; standard output for a pipe]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l format -d 'The output format [default: the extension of -o, else the mesh\'s original format]' -r -f -a "ply\t''
obj\t''
stl\t''
off\t''
glb\t''
gltf\t''
3mf\t''
drc\t''"
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l lod -d 'Give level of detail N, where 0 is the coarsest, and read no further than its end' -r
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -s r -l recursive -d 'Take the files in folders and below them, and mirror their tree in the folder of -o'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -s f -l force -d 'Replace existing files'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l skip-existing -d 'Leave out the inputs whose output exists, as after an interruption'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l ascii -d 'Write text'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l binary -d 'Write binary, which PLY and STL allow'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l triangulate -d 'Split polygons into triangles'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l split-vertices -d 'Give each vertex one normal, texture coordinate and colour, by copying those on seams'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l float -d 'Round doubles to single precision, and the colours of a PLY to bytes'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l fused -d 'Read progressive files as meshz 1.0 wrote them on ARM, or in a build with fused multiply-add'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -l partial -d 'If the input ends early, give the finest level that it holds whole, and say which'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand decompress" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand verify" -l root -d 'Follow a scene\'s references anywhere within DIR [default: the folder of ORIGINAL]' -r -f -a "(__fish_complete_directories)"
complete -c meshz -n "__fish_meshz_using_subcommand verify" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand verify" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand verify" -s r -l recursive -d 'Check every mesh in ORIGINAL and below it against the same tree in PACKED'
complete -c meshz -n "__fish_meshz_using_subcommand verify" -l json -d 'Print JSON, one object for each original'
complete -c meshz -n "__fish_meshz_using_subcommand verify" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand verify" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -l png -d 'Draw the mesh from four sides, in its colours or with a checker over its texture coordinates' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -l json -d 'Print JSON'
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -l symbols -d 'Decode a .meshz, and count how often each symbol of its connectivity codec occurs'
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -s f -l force -d 'Replace an existing picture'
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand inspect" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l require -d 'What the mesh must be for exit code 0; several may be given, with commas' -r -f -a "manifold\t'No non-manifold edges or vertices; borders are allowed'
oriented\t'A manifold whose faces agree on which side is outside'
closed\t'A manifold without borders'
solid\t'Ready to print: closed, oriented, with shells facing outwards and cavities inwards'
stm\t'A simple triangle mesh: one closed piece without handles'
no-intersections\t'No triangles cross; implies --intersections'"
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l weld-distance -d 'First close the cracks up to this wide, in model units or as a share of the diagonal such as 0.01%' -r
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l png -d 'Draw the mesh from four sides, with each kind of problem in its own colour' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand validate" -s o -l output -d 'Where --split writes: a file, - for standard output, or the folder for several inputs [default for a pipe: -]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l format -d 'The output format [default: the extension of -o, else the mesh\'s original format]' -r -f -a "ply\t''
obj\t''
stl\t''
off\t''
glb\t''
gltf\t''
3mf\t''
drc\t''"
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand validate" -s r -l recursive -d 'Take the meshes in folders and below them'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l json -d 'Print the report as JSON'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l intersections -d 'Also find the pairs of triangles that cross'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l weld -d 'First merge the vertices that lie at exactly the same point, as is always done for STL'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l split -d 'Write a manifold with the same faces in the same places, by copying few vertices'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l ascii -d 'Write text'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l binary -d 'Write binary, which PLY and STL allow'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l triangulate -d 'Split polygons into triangles'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l split-vertices -d 'Give each vertex one normal, texture coordinate and colour, by copying those on seams'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -l float -d 'Round doubles to single precision, and the colours of a PLY to bytes'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -s f -l force -d 'Replace existing files'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand validate" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -s o -l output -d 'The file to write, - for standard output, or the folder for several inputs [default for a pipe: -]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l weld-distance -d 'Close cracks and T-junctions up to this wide, in model units or as a share of the diagonal [default: 0.01%, adjusted to the mesh\'s edges and the precision of its numbers]' -r
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l max-hole -d 'Leave holes of more than N edges open' -r
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l png -d 'Draw the mesh before and after, with each kind of change in its own colour' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l format -d 'The output format [default: the extension of -o, else the mesh\'s original format]' -r -f -a "ply\t''
obj\t''
stl\t''
off\t''
glb\t''
gltf\t''
3mf\t''
drc\t''"
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand repair" -s r -l recursive -d 'Take the meshes in folders and below them, and mirror their tree in the folder of -o'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l intersections -d 'Count the triangles that cross in a mesh of more than 500,000 too, which takes longer than the repair'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l json -d 'Print the report as JSON'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l ascii -d 'Write text'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l binary -d 'Write binary, which PLY and STL allow'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l triangulate -d 'Split polygons into triangles'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l split-vertices -d 'Give each vertex one normal, texture coordinate and colour, by copying those on seams'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -l float -d 'Round doubles to single precision, and the colours of a PLY to bytes'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -s f -l force -d 'Replace existing files'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand repair" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -s o -l output -d 'The file to write, or - for standard output [default for a pipe: -]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l method -d 'collapse keeps topology, seams and materials; cluster is far faster and may merge parts [default: collapse, or cluster with --grid]' -r -f -a "collapse\t''
cluster\t''"
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l ratio -d 'Keep at most this share of the triangles, such as 0.1' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l triangles -d 'Keep at most this many triangles' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l error -d 'Stay within this distance of the original: model units, or a share of the box diagonal such as 1%' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l grid -d 'Cluster on this many cubic cells along the longest side' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l lods -d 'Write N levels of detail, from OUT.lod0.ply, the coarsest, to the one that meets the target; each has about twice the triangles of the one before' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l estimator -d 'How collapse ranks edges: quadric has less error, planes moves no vertex [default: quadric]' -r -f -a "quadric\t''
planes\t''"
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l representative -d 'What stands for a cell of cluster: quadric has less error, vertex is one of the original\'s [default: quadric]' -r -f -a "quadric\t''
vertex\t''"
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l format -d 'The output format [default: the extension of -o, else the mesh\'s original format]' -r -f -a "ply\t''
obj\t''
stl\t''
off\t''
glb\t''
gltf\t''
3mf\t''
drc\t''"
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l lock-border -d 'Leave borders exactly in place, so that tiles still meet'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l keep-thin -d 'With cluster, keep triangles that shrink to an edge or a point, as lines and points'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l json -d 'Print the report as JSON'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l ascii -d 'Write text'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l binary -d 'Write binary, which PLY and STL allow'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l triangulate -d 'Split polygons into triangles'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l split-vertices -d 'Give each vertex one normal, texture coordinate and colour, by copying those on seams'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -l float -d 'Round doubles to single precision, and the colours of a PLY to bytes'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -s f -l force -d 'Replace existing files'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand simplify" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand compare" -l within -d 'Exit with 1 unless the maximum is at most D: model units, or a share of the diagonal such as 0.1%' -r
complete -c meshz -n "__fish_meshz_using_subcommand compare" -l png -d 'Draw both meshes, each coloured by its distance from the other, with a scale' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand compare" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand compare" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand compare" -l json -d 'Print the report as JSON'
complete -c meshz -n "__fish_meshz_using_subcommand compare" -s f -l force -d 'Replace an existing picture'
complete -c meshz -n "__fish_meshz_using_subcommand compare" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand compare" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -s o -l output -d 'The file to write, or - for standard output [default for a pipe: -]' -r -F
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l format -d 'The output format [default: the extension of -o, else the mesh\'s original format]' -r -f -a "ply\t''
obj\t''
stl\t''
off\t''
glb\t''
gltf\t''
3mf\t''
drc\t''"
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l root -d 'Follow references to buffers and textures anywhere within DIR [default: the input\'s folder]' -r -f -a "(__fish_complete_directories)"
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l ascii -d 'Write text'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l binary -d 'Write binary, which PLY and STL allow'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l triangulate -d 'Split polygons into triangles'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l split-vertices -d 'Give each vertex one normal, texture coordinate and colour, by copying those on seams'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -l float -d 'Round doubles to single precision, and the colours of a PLY to bytes'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -s f -l force -d 'Replace an existing file'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand convert" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l level -d 'Speed against size. Every level keeps the same data' -r -f -a "fast\t''
balanced\t''
max\t''"
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l codec -d 'The connectivity codec [default: that of the level]' -r -f -a "cut-border\t''
edgebreaker\t''
strip-tree\t''
valence\t''
progressive\t''
cpm\t''"
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l bits -d 'Round positions to a grid of 2^N - 1 steps along the longest side' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l error -d 'Move no vertex further than D: model units, or a share of the box diagonal such as 0.1%' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l normal-bits -d 'Bits for each of the two octahedral coordinates of a normal' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l uv-bits -d 'Bits for each texture coordinate' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l attribute-bits -d 'Round the float attribute NAME to N bits; NAME may end in *. May be given several times' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l chunk-triangles -d 'About how many triangles go into each independently coded chunk; 0 for a single chunk' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l base-vertices -d 'With --codec progressive or cpm: keep at least N vertices in the coarsest level' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l feature-volume -d 'With --codec progressive: remove vertices on sharp features last, by volume; try 0.25' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l feature-distance -d 'With --codec progressive: remove vertices on sharp features last, by distance; try 0.25' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l all-codecs -d 'Measure every codec. The JSON is then a list'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l json -d 'Print JSON'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l lossless -d 'Keep every number bit for bit, and refuse a file that holds something meshz cannot keep'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l keep-order -d 'Keep vertices, faces and the first corner of each face in their places'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -l avoid-flips -d 'With --codec progressive: keep a vertex if a triangle would turn over without it, as cpm always does'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand bench" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand completions" -l threads -d 'Threads to work with; 0 is one for each core. The output is the same with any number' -r
complete -c meshz -n "__fish_meshz_using_subcommand completions" -l memory-limit -d 'Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow' -r
complete -c meshz -n "__fish_meshz_using_subcommand completions" -s q -l quiet -d 'Print no summaries and no progress bars, only results, warnings and errors'
complete -c meshz -n "__fish_meshz_using_subcommand completions" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "compress" -d 'Compress meshes and glTF scenes into .meshz files'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "decompress" -d 'Turn .meshz files back into meshes and scenes'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "verify" -d 'Check that .meshz files hold their originals'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "inspect" -d 'Show what a file holds'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "validate" -d 'Say what is wrong with a mesh, and where'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "repair" -d 'Make a broken mesh a solid that prints'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "simplify" -d 'Make a mesh of fewer triangles, and say how far it lies from the original'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "compare" -d 'Measure the distance between two meshes, and compare their topology and looks'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "convert" -d 'Write a mesh in another format'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "bench" -d 'Measure the size and speed of compression on a mesh or a scene'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "completions" -d 'Print the completion script for a shell'
complete -c meshz -n "__fish_meshz_using_subcommand help; and not __fish_seen_subcommand_from compress decompress verify inspect validate repair simplify compare convert bench completions help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
