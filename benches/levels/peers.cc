// Sizes and times of Draco and of meshoptimizer with zstd on one PLY or OBJ, in memory. A mesh with
// attributes goes to Draco alone.
// Usage: peers FILE BITS. Prints a line for each: name, bytes, encode seconds, decode seconds.
#include <draco/compression/decode.h>
#include <draco/compression/encode.h>
#include <draco/io/mesh_io.h>
#include <meshoptimizer.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

using Bytes = std::vector<unsigned char>;
using Position = std::array<float, 3>;
using Quantized = std::array<uint16_t, 4>;

void require(bool holds) {
  if (!holds) std::exit(1);
}

// The least seconds of five runs.
template <class Work>
double seconds(Work work) {
  std::chrono::duration<double> least{1e9};
  for (int run = 0; run < 5; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
  }
  return least.count();
}

void time_draco(const draco::Mesh &mesh, int bits, int level) {
  draco::EncoderBuffer file;
  const double encode = seconds([&] {
    draco::Encoder encoder;
    encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, bits);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::NORMAL, 10);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::TEX_COORD, 12);
    encoder.SetSpeedOptions(10 - level, 10 - level);
    file.Clear();
    require(encoder.EncodeMeshToBuffer(mesh, &file).ok());
  });
  const double decode = seconds([&] {
    draco::DecoderBuffer input;
    input.Init(file.data(), file.size());
    require(draco::Decoder().DecodeMeshFromBuffer(&input).ok());
  });
  std::printf("draco-%d %zu %g %g\n", level, file.size(), encode, decode);
}

// Like the others, this goes from floats to a file and back to floats.
void time_meshoptimizer(const draco::Mesh &mesh, int bits) {
  const auto *attribute = mesh.GetNamedAttribute(draco::GeometryAttribute::POSITION);
  const size_t count = mesh.num_points(), corners = 3 * size_t{mesh.num_faces()};
  std::vector<Position> positions(count);
  std::vector<unsigned> source(corners);
  for (size_t at = 0; at < count; ++at) attribute->GetMappedValue(draco::PointIndex(at), &positions[at]);
  for (size_t at = 0; at < corners; ++at) source[at] = mesh.face(draco::FaceIndex(at / 3))[at % 3].value();
  const draco::BoundingBox box = mesh.ComputeBoundingBox();
  const auto low = box.GetMinPoint();
  const float step = box.Size().MaxCoeff() / float((1 << bits) - 1);

  Bytes file;
  size_t index_bytes = 0, all_bytes = 0;
  const double encode = seconds([&] {
    std::vector<Quantized> vertices(count);
    for (size_t at = 0; at < count; ++at)
      for (int axis = 0; axis < 3; ++axis) vertices[at][axis] = (positions[at][axis] - low[axis]) / step + 0.5f;
    std::vector<unsigned> indices(corners);
    meshopt_optimizeVertexCacheStrip(indices.data(), source.data(), corners, count);
    meshopt_optimizeVertexFetch(vertices.data(), indices.data(), corners, vertices.data(), count, sizeof(Quantized));
    Bytes both(meshopt_encodeIndexBufferBound(corners, count) + meshopt_encodeVertexBufferBound(count, sizeof(Quantized)));
    index_bytes = meshopt_encodeIndexBuffer(both.data(), both.size(), indices.data(), corners);
    all_bytes = index_bytes + meshopt_encodeVertexBuffer(&both[index_bytes], both.size() - index_bytes,
                                                         vertices.data(), count, sizeof(Quantized));
    file.resize(ZSTD_compressBound(all_bytes));
    file.resize(ZSTD_compress(file.data(), file.size(), both.data(), all_bytes, 19));
  });
  const double decode = seconds([&] {
    Bytes both(all_bytes);
    std::vector<unsigned> indices(corners);
    std::vector<Quantized> vertices(count);
    std::vector<Position> floats(count);
    require(ZSTD_decompress(both.data(), all_bytes, file.data(), file.size()) == all_bytes);
    require(meshopt_decodeIndexBuffer(indices.data(), corners, both.data(), index_bytes) == 0);
    require(meshopt_decodeVertexBuffer(vertices.data(), count, sizeof(Quantized), &both[index_bytes],
                                       all_bytes - index_bytes) == 0);
    for (size_t at = 0; at < count; ++at)
      for (int axis = 0; axis < 3; ++axis) floats[at][axis] = low[axis] + step * vertices[at][axis];
    positions.swap(floats);
  });
  std::printf("meshoptimizer+zstd %zu %g %g\n", file.size(), encode, decode);
}

int main(int count, char **arguments) {
  require(count == 3);
  const auto mesh = draco::ReadMeshFromFile(arguments[1]);
  const int bits = std::atoi(arguments[2]);
  require(mesh.ok() && bits >= 1 && bits <= 16);
  meshopt_encodeIndexVersion(1);
  time_draco(*mesh.value(), bits, 7);
  time_draco(*mesh.value(), bits, 10);
  if (mesh.value()->num_attributes() == 1) time_meshoptimizer(*mesh.value(), bits);
}
