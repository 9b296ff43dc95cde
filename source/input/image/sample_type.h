#ifndef isoquad_input_image_sample_type_h
#define isoquad_input_image_sample_type_h

#include "shape/spline/samples.h"

#include <string>

namespace isoquad::internal
{
  /** How a file stores one sample. */
  struct SampleType
  {
    enum Kind
    {
      unsigned_integer,
      signed_integer,
      floating_point
    };

    /** By a name of NRRD or MetaImage, such as "uint16", "short", "MET_FLOAT" or "float64". Throws
     * an InputError on any other. */
    static SampleType
    named(const std::string &name);

    /** An empty list of such samples. Throws an InputError if there is no such type. */
    Samples::Numbers
    make_list() const;

    Kind kind = unsigned_integer;
    std::size_t bytes = 1;
  };
} // namespace isoquad::internal

#endif
