// A picture of a 2D partition.
#include <isoquad/exceptions.h>

#include "driver/bezier_net.h"
#include "io/writers/writers.h"

#include <ostream>
#include <set>

#include <boost/locale/utf.hpp>

namespace isoquad::internal
{
  namespace
  {
    constexpr double canvas = 800, border = 16, legend_height = 32;

    struct Style
    {
      const char *name;
      const char *colour;
    };

    /** The styles, in the order of BoxKind. */
    constexpr std::array<Style, 4> box_styles = {{{"inside", "#cfe3f5"},
                                                  {"outside", "#ffffff"},
                                                  {"cut", "#fdf0c9"},
                                                  {"unresolved", "#e5484d"}}};

    /** Text for XML. Control characters and broken UTF-8 would make the file unreadable, so only
     * ASCII stays. */
    std::string
    escaped(const std::string &text)
    {
      std::string result;
      for (const char *next = text.data(), *const end = next + text.size(); next != end;)
        {
          namespace utf = boost::locale::utf;
          const char *const first = next;
          const utf::code_point c = utf::utf_traits<char>::decode(next, end);
          // XML allows neither broken UTF-8 nor the last two characters of the basic plane.
          if (c == utf::illegal || c == utf::incomplete || c == 0xFFFE || c == 0xFFFF)
            {
              result += '?';
              next = first + 1;
            }
          else if (c == '<' || c == '>' || c == '&')
            result += c == '<' ? "&lt;" : (c == '>' ? "&gt;" : "&amp;");
          else
            result += c < ' ' ? std::string(" ") : std::string(first, next);
        }
      return result;
    }

    std::string
    number(const double x)
    {
      return to_text(std::round(100 * x) / 100);
    }

    std::string
    attribute(const char *const name, const double value)
    {
      return std::string(" ") + name + "=\"" + number(value) + '"';
    }

    class Picture
    {
    public:
      Picture(std::ostream &out, GridQuadrature &generator)
        : out(out)
        , generator(generator)
        , frame(generator.whole_problem().box)
      {
        // A very long box is stretched, so that it stays visible.
        const double longest = std::max(frame[0].width(), frame[1].width());
        for (unsigned int i = 0; i < 2; ++i)
          size[i] = canvas * std::max(frame[i].width() / longest, 0.05);
      }

      void
      write(const std::string &title)
      {
        const double width = std::max(size[0], 600.) + 2 * border,
                     height = size[1] + 2 * border + legend_height;
        out
          << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\""
          << attribute("width", width) << attribute("height", height) << " viewBox=\"0 0 "
          << number(width) << ' ' << number(height) << "\">\n<title>" << escaped(title)
          << "</title>\n"
          << "<rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n";
        write_boxes();
        write_cells();
        write_points();
        write_legend();
        out << "</svg>\n";
      }

    private:
      double
      across(const double x) const
      {
        return border + size[0] * (x - frame[0].lo) / frame[0].width();
      }

      double
      down(const double y) const
      {
        return border + size[1] * (frame[1].hi - y) / frame[1].width();
      }

      std::string
      place(const Vector &x) const
      {
        return number(across(x[0])) + "," + number(down(x[1]));
      }

      /** The path along a net's last parameter, with the first at `first` if there are two. */
      std::string
      trace(const BezierNet &net, const double first, const bool backwards) const
      {
        const unsigned int n = net.degree == 1 ? 1 : 12;
        std::string path;
        for (unsigned int k = 0; k <= n; ++k)
          {
            const double t = 1. * (backwards ? n - k : k) / n;
            path += " " + place(net.at(net.dim == 1 ? Vector{t} : Vector{first, t}));
          }
        return path;
      }

      void
      write_boxes()
      {
        for (unsigned int kind = 0; kind < box_styles.size(); ++kind)
          {
            out << "<g id=\"" << box_styles[kind].name << "-boxes\" fill=\""
                << box_styles[kind].colour << "\" stroke=\"#8a94a0\" stroke-width=\"0.6\">\n";
            for (const Leaf &leaf : generator.leaves())
              if (const Box &box = leaf.box; leaf.verdict.kind == static_cast<BoxKind>(kind))
                out << "<rect" << attribute("x", across(box[0].lo))
                    << attribute("y", down(box[1].hi))
                    << attribute("width", across(box[0].hi) - across(box[0].lo))
                    << attribute("height", down(box[1].lo) - down(box[1].hi)) << "/>\n";
            out << "</g>\n";
          }
      }

      void
      write_cells()
      {
        std::string curves;
        out << "<g id=\"bezier-cells\" fill=\"#f6c667\" stroke=\"#b98a2f\" stroke-width=\"0.4\">\n";
        for (std::size_t leaf = 0; leaf < generator.leaves().size(); ++leaf)
          if (generator.leaves()[leaf].verdict.kind == BoxKind::cut)
            for (const BezierNet &net : bezier_nets(generator, leaf))
              {
                if (net.kind == BezierNet::Kind::inside)
                  out << "<path d=\"M" << trace(net, 0, false) << trace(net, 1, true) << " Z\"/>\n";
                else if (net.kind == BezierNet::Kind::surface && net.degree == 2)
                  curves += "<path d=\"M " + place(net.control[0]) + " Q " + place(net.control[1]) +
                            " " + place(net.control[2]) + "\"/>\n";
                else if (net.kind == BezierNet::Kind::surface)
                  curves += "<path d=\"M" + trace(net, 0, false) + "\"/>\n";
              }
        out << "</g>\n<g id=\"bezier-curves\" fill=\"none\" stroke=\"#1c2430\" "
               "stroke-width=\"1.5\" stroke-linecap=\"round\">\n"
            << curves << "</g>\n";
      }

      void
      write_points()
      {
        std::string inside, surface, marks;
        std::set<std::pair<long, long>> marked;
        const auto dot = [this](const Vector &x, const double radius) {
          return "<circle" + attribute("cx", across(x[0])) + attribute("cy", down(x[1])) +
                 attribute("r", radius) + "/>\n";
        };
        Rule rule;
        for (std::size_t leaf = 0; leaf < generator.leaves().size(); ++leaf)
          {
            rule.clear();
            generator.append_rule(leaf, rule);
            const Box &box = generator.leaves()[leaf].box;
            const double extent =
              std::max(across(box[0].hi) - across(box[0].lo), down(box[1].lo) - down(box[1].hi));
            const double radius =
              std::clamp(0.1 * extent / generator.rules.line_of(leaf).size(), 0.3, 7.);
            rule.inside.for_each_point([&](const Vector &x, double) { inside += dot(x, radius); });
            for (const SurfacePoint &point : rule.surface)
              surface += dot(point.x, 1.3 * radius);
            // Unresolved boxes are mostly too small to see, so a ring marks each place once.
            if (generator.leaves()[leaf].verdict.kind == BoxKind::unresolved && extent < 4 &&
                marked.emplace(std::lround(across(box[0].lo) / 4), std::lround(down(box[1].lo) / 4))
                  .second)
              marks += dot(center(box), 6);
          }
        out << "<g id=\"inside-points\" fill=\"#1f5fa8\">\n"
            << inside << "</g>\n<g id=\"surface-points\" fill=\"#c2255c\">\n"
            << surface
            << "</g>\n<g id=\"unresolved-marks\" fill=\"none\" stroke=\"#e5484d\" "
               "stroke-width=\"1.5\">\n"
            << marks << "</g>\n";
      }

      void
      write_legend()
      {
        const std::array<Style, 7> entries = {{box_styles[0],
                                               box_styles[1],
                                               box_styles[2],
                                               {"Bézier cell", "#f6c667"},
                                               box_styles[3],
                                               {"point", "#1f5fa8"},
                                               {"surface", "#c2255c"}}};
        const double y = size[1] + 2 * border;
        out << "<g id=\"legend\" font-family=\"sans-serif\" font-size=\"12\">\n";
        for (unsigned int i = 0; i < entries.size(); ++i)
          out << "<rect" << attribute("x", border + 88 * i) << attribute("y", y)
              << attribute("rx", i < 5 ? 0 : 5)
              << R"( width="10" height="10" stroke="#8a94a0" fill=")" << entries[i].colour
              << "\"/><text" << attribute("x", border + 88 * i + 14) << attribute("y", y + 9.5)
              << '>' << entries[i].name << "</text>\n";
        out << "</g>\n";
      }

      std::ostream &out;
      GridQuadrature &generator;
      Box frame;
      std::array<double, 2> size{};
    };
  } // namespace

  void
  write_svg(std::ostream &out, GridQuadrature &generator, const std::string &title)
  {
    if (generator.rules.wanted.dim != 2)
      throw InputError("SVG shows 2D cells only. Write a VTU file instead.");
    Picture(out, generator).write(title);
  }
} // namespace isoquad::internal
