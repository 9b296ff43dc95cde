#include <isoquad/exceptions.h>

#include "io/solid/formats.h"
#include "io/text/byte_stream.h"
#include "io/text/scanner.h"
#include "sources/solid/polygon_faces.h"

namespace isoquad::internal
{
  namespace
  {
    struct PlyType
    {
      std::string_view name, other_name;
      std::size_t size;
      double (*read)(const char *, bool);
    };

    template <typename Number>
    constexpr PlyType
    ply_type(const std::string_view name, const std::string_view other_name)
    {
      return {name, other_name, sizeof(Number),
              [](const char *const bytes, const bool is_big_endian) {
                return static_cast<double>(load<Number>(bytes, is_big_endian));
              }};
    }

    constexpr std::array<PlyType, 8> ply_types = {
      ply_type<std::int8_t>("char", "int8"),    ply_type<std::uint8_t>("uchar", "uint8"),
      ply_type<std::int16_t>("short", "int16"), ply_type<std::uint16_t>("ushort", "uint16"),
      ply_type<std::int32_t>("int", "int32"),   ply_type<std::uint32_t>("uint", "uint32"),
      ply_type<float>("float", "float32"),      ply_type<double>("double", "float64")};

    class PlyParser
    {
    public:
      explicit PlyParser(const std::string_view bytes)
        : bytes(bytes)
        , scanner(bytes)
      {
      }

      SurfaceMesh
      run()
      {
        read_header();
        for (const Element &element : elements)
          for (std::int64_t i = 0; i < element.count && !element.properties.empty(); ++i)
            read_item(element);
        if (const std::size_t end = scanner.position; !scanner.any_word().empty())
          {
            scanner.position = is_text ? scanner.position : end;
            fail("the file goes on after all that its header counts.");
          }
        faces.add_to(mesh);
        mesh.last_digit = scanner.last_digit();
        return std::move(mesh);
      }

    private:
      struct Property
      {
        const PlyType *type;

        /** The type of a list's length; null for a single number. */
        const PlyType *count_type;

        /** The axis of a vertex's coordinate, `corners` for those of a face, or else `unused`. */
        unsigned int role;
      };

      static constexpr unsigned int corners = 3, unused = 4;

      struct Element
      {
        bool is_vertex, is_face;
        std::int64_t count;
        std::vector<Property> properties;

        /** The roles of the element's properties, as bits. */
        unsigned int roles;
      };

      [[noreturn]] void
      fail(const std::string &cause) const
      {
        if (is_text)
          scanner.fail(cause);
        throw InputError("Byte " + std::to_string(scanner.position) + ": " + cause);
      }

      const PlyType *
      type_of(const std::string_view word) const
      {
        for (const PlyType &type : ply_types)
          if (is_keyword(word, type.name) || is_keyword(word, type.other_name))
            return &type;
        scanner.fail(word, "a type such as 'float'");
      }

      void
      read_property(Element &element)
      {
        const std::string_view word = scanner.word();
        const bool is_list = is_keyword(word, "list");
        const PlyType *const count_type = is_list ? type_of(scanner.word()) : nullptr,
                             *const type = type_of(is_list ? scanner.word() : word);
        const std::string_view name = scanner.word();
        unsigned int role =
          element.is_face && is_list &&
              (is_keyword(name, "vertex_indices") || is_keyword(name, "vertex_index"))
            ? corners
            : unused;
        for (unsigned int axis = 0; axis < n_axes && element.is_vertex && !is_list; ++axis)
          role = is_keyword(name, std::string_view("xyz").substr(axis, 1)) ? axis : role;
        element.properties.push_back({type, count_type, role});
        element.roles |= 1U << role;
      }

      void
      read_header()
      {
        scanner.check_keyword(scanner.any_word(), "ply");
        for (std::string_view key; !is_keyword(key = scanner.first_of_next_line(), "end_header");)
          if (is_keyword(key, "format"))
            {
              const std::string_view format = scanner.word();
              is_big_endian = is_keyword(format, "binary_big_endian");
              is_text = is_keyword(format, "ascii");
              if (!is_text && !is_big_endian)
                scanner.check_keyword(format, "binary_little_endian");
            }
          else if (is_keyword(key, "element"))
            {
              const std::string_view name = scanner.word();
              const std::int64_t count = scanner.whole_number(scanner.word());
              if (count < 0 || count > static_cast<std::int64_t>(scanner.bytes_left()))
                scanner.fail("the file is too short for " + std::to_string(count) + " of " +
                             quoted_word(name) + ". Is it cut off?");
              elements.push_back(
                {is_keyword(name, "vertex"), is_keyword(name, "face"), count, {}, 0});
              n_vertices += elements.back().is_vertex ? count : 0;
            }
          else if (is_keyword(key, "property") && !elements.empty())
            read_property(elements.back());
          else if (!is_keyword(key, "comment") && !is_keyword(key, "obj_info"))
            scanner.fail(key, "'element', 'property' or 'end_header'");
        for (const Element &element : elements)
          if ((element.is_vertex && (element.roles & 7U) != 7) ||
              (element.is_face && !has(element.roles, corners)))
            scanner.fail(
              "the header must give vertices x, y and z, and faces a list vertex_indices.");
        // A header that ends in a lone carriage return may be followed by the byte of a line feed.
        const bool has_lone_returns =
          bytes.substr(0, scanner.position).find('\n') == std::string_view::npos;
        scanner.rest_of_line();
        if (has_lone_returns && scanner.bytes_left() > 0)
          ++scanner.position;
        else
          scanner.next_line();
      }

      double
      read_value(const PlyType &type, const unsigned int role)
      {
        const bool is_used = role != unused;
        mesh.is_single_precision =
          mesh.is_single_precision || (role < corners && !is_text && type.name == "float");
        if (is_text)
          {
            const std::string_view word = scanner.any_word();
            return role < corners ? scanner.coordinate(word)
                                  : (is_used || word.empty() ? scanner.finite_number(word) : 0);
          }
        if (scanner.bytes_left() < type.size)
          fail("the file ends before all that its header counts. Is it cut off?");
        const double value = type.read(bytes.data() + scanner.position, is_big_endian);
        if (is_used && !std::isfinite(value))
          fail("a number is " + to_text(value) + "; it must be finite.");
        scanner.position += type.size;
        return value;
      }

      void
      read_item(const Element &element)
      {
        Vector x{};
        for (const Property &property : element.properties)
          {
            const double length =
              property.count_type != nullptr ? read_value(*property.count_type, corners) : 1;
            if (length < 0 || length > static_cast<double>(scanner.bytes_left() + 1) ||
                length != std::floor(length))
              fail("the file cannot hold a list of " + to_text(length) +
                   " numbers. Is it cut off?");
            for (auto left = static_cast<std::size_t>(length); left > 0; --left)
              if (const double value = read_value(*property.type, property.role);
                  property.role < corners)
                x[property.role] = value;
              else if (property.role == corners &&
                       (value < 0 || value >= static_cast<double>(n_vertices) ||
                        value != std::floor(value)))
                fail("a face names vertex " + to_text(value) + ", but there are " +
                     std::to_string(n_vertices) + ", counted from 0.");
              else if (property.role == corners)
                faces.add_corner(static_cast<std::uint32_t>(value));
          }
        if (element.is_vertex)
          mesh.vertices.push_back(x);
        if (element.is_face && !faces.end_face(0))
          fail("a face needs at least three corners.");
        if (const std::string_view word = is_text ? scanner.word() : ""; !word.empty())
          scanner.fail(word, "the end of the line");
      }

      std::string_view bytes;
      Scanner scanner;
      bool is_text = true, is_big_endian = false;
      std::vector<Element> elements;
      std::int64_t n_vertices = 0;
      SurfaceMesh mesh;
      PolygonFaces faces;
    };
  } // namespace

  SurfaceMesh
  parse_ply(const std::string_view bytes)
  {
    return PlyParser(bytes).run();
  }
} // namespace isoquad::internal
