#ifndef isoquad_sources_cad_tessellation_h
#define isoquad_sources_cad_tessellation_h

#include "sources/solid/surface_mesh.h"

#include <map>

class TopoDS_Shape;

namespace isoquad::internal
{
  /** What a file says of a body or a face. */
  struct CadLabel
  {
    std::vector<std::string> names;
    /** Six hexadecimal digits, or empty. */
    std::string colour;
  };

  /** By the address of a shape's TopoDS_TShape, which all of its instances share. */
  using CadLabels = std::map<const void *, CadLabel>;

  /** The most faces of a part, with each instance counted. */
  constexpr std::size_t max_cad_faces = 100'000;

  /** Covers the bodies of a part with triangles. Each face is a group, and goes by its own labels,
   * by those of its body, and by "face N" and "body N". Throws an InputError if there is no body,
   * or one is open. */
  SurfaceMesh
  tessellate(const TopoDS_Shape &part, const CadLabels &labels = {});

  /** Throws the InputError of a build without OpenCASCADE. */
  [[noreturn]] void
  throw_without_opencascade();
} // namespace isoquad::internal

#endif
