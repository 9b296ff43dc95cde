#include "io/cad/step.h"

#include <isoquad/exceptions.h>

#include <boost/algorithm/string/trim.hpp>

#include <iomanip>
#include <mutex>
#include <sstream>

#ifdef ISOQUAD_WITH_OPENCASCADE
// In version 7.8, the header of the styles needs this one first.
#  include <StepData_StepModel.hxx>

#  include <Interface_Check.hxx>
#  include <Message.hxx>
#  include <Quantity_Color.hxx>
#  include <STEPConstruct_Styles.hxx>
#  include <STEPControl_Reader.hxx>
#  include <StepBasic_Product.hxx>
#  include <StepBasic_ProductDefinition.hxx>
#  include <StepBasic_ProductDefinitionFormation.hxx>
#  include <StepShape_Face.hxx>
#  include <StepShape_ManifoldSolidBrep.hxx>
#  include <StepVisual_Colour.hxx>
#  include <StepVisual_StyledItem.hxx>
#  include <TopExp_Explorer.hxx>
#  include <TransferBRep.hxx>
#  include <Transfer_TransientProcess.hxx>
#  include <XSControl_TransferReader.hxx>
#  include <XSControl_WorkSession.hxx>
#endif

namespace isoquad::internal
{
  bool
  is_step(const std::string_view text)
  {
    const std::size_t start = text.substr(0, 4096).find("ISO-10303-21"),
                      first = text.find_first_not_of(" \t\r\n");
    return start != std::string_view::npos && (start == first || text.substr(first, 2) == "/*");
  }

#ifndef ISOQUAD_WITH_OPENCASCADE
  SurfaceMesh
  parse_step(const std::string & /*text*/)
  {
    throw_without_opencascade();
  }
#else
  namespace
  {
    /** While it lasts, OpenCASCADE prints nothing, and no other thread reads a file with it here.
     */
    class Silence
    {
    public:
      Silence()
      {
        printers.Append(Message::DefaultMessenger()->ChangePrinters());
      }

      Silence(const Silence &) = delete;
      Silence &
      operator=(const Silence &) = delete;

      ~Silence()
      {
        Message::DefaultMessenger()->ChangePrinters().Append(printers);
      }

    private:
      static inline std::mutex mutex;
      const std::lock_guard<std::mutex> lock{mutex};
      Message_SequenceOfPrinters printers;
    };

    /** Finds what the entities of a file that was read say of its shapes. */
    class Labeller
    {
    public:
      explicit Labeller(const STEPControl_Reader &reader)
        : process(reader.WS()->TransferReader()->TransientProcess())
      {
        const Handle(StepData_StepModel) model = reader.StepModel();
        for (int i = 1; i <= model->NbEntities(); ++i)
          if (const auto product = Handle(StepBasic_ProductDefinition)::DownCast(model->Value(i));
              product && product->Formation() && product->Formation()->OfProduct())
            name(product, TopAbs_SOLID, product->Formation()->OfProduct()->Name());
        for (int i = 1; i <= model->NbEntities(); ++i)
          if (const auto face = Handle(StepShape_Face)::DownCast(model->Value(i)))
            name(face, TopAbs_FACE, face->Name());
          else if (const auto body = Handle(StepShape_ManifoldSolidBrep)::DownCast(model->Value(i)))
            {
              name(body, TopAbs_SOLID, body->Name());
              // OpenCASCADE goes on without a solid that it cannot close.
              if (process->IsBound(body) &&
                  !TopExp_Explorer(TransferBRep::ShapeResult(process, body), TopAbs_SOLID).More())
                throw InputError("Its solid #" + std::to_string(model->IdentLabel(body)) +
                                 " has an open shell, or faces that cannot be built.");
            }
        STEPConstruct_Styles styles(reader.WS());
        styles.LoadStyles();
        for (int i = 1; i <= styles.NbStyles(); ++i)
          paint(styles, styles.Style(i));
      }

      CadLabels labels;

    private:
      /** Visits the label of each shape of a kind that came from an entity. */
      template <typename Visit>
      void
      for_each_label(const Handle(Standard_Transient) & entity,
                     const TopAbs_ShapeEnum kind,
                     const Visit &visit)
      {
        for (TopExp_Explorer shape(TransferBRep::ShapeResult(process, entity), kind); shape.More();
             shape.Next())
          visit(labels[shape.Current().TShape().get()]);
      }

      void
      name(const Handle(Standard_Transient) & entity,
           const TopAbs_ShapeEnum kind,
           const Handle(TCollection_HAsciiString) & given)
      {
        if (const std::string text = given ? boost::trim_copy(std::string(given->ToCString())) : "";
            !text.empty() && text != "NONE")
          for_each_label(entity, kind, [&](CadLabel &label) {
            if (std::find(label.names.begin(), label.names.end(), text) == label.names.end())
              label.names.push_back(text);
          });
      }

      void
      paint(const STEPConstruct_Styles &styles, const Handle(StepVisual_StyledItem) & style)
      {
        std::array<Handle(StepVisual_Colour), 4> colours;
        double transparency = 0;
        bool is_of_instance = false;
        Quantity_Color colour;
        if (!style || !style->Item() ||
            !styles.GetColors(style, colours[0], colours[1], colours[2], colours[3], transparency,
                              is_of_instance) ||
            !colours[0] || !STEPConstruct_Styles::DecodeColor(colours[0], colour))
          return;
        std::array<double, 3> shares{};
        colour.Values(shares[0], shares[1], shares[2], Quantity_TOC_sRGB);
        std::ostringstream digits;
        for (const double share : shares)
          digits << std::hex << std::setfill('0') << std::setw(2) << std::lround(255 * share);
        for_each_label(style->Item(),
                       style->Item()->IsKind(STANDARD_TYPE(StepShape_ManifoldSolidBrep))
                         ? TopAbs_SOLID
                         : TopAbs_FACE,
                       [&](CadLabel &label) { label.colour = digits.str(); });
      }

      const Handle(Transfer_TransientProcess) process;
    };

    /** Whether the shape or the place of a body can depend on an entity. Those of drawings and
     * tolerances are often flawed, and do no harm. */
    bool
    shapes_the_part(const Standard_Transient &entity)
    {
      constexpr std::array kinds = {"StepShape_TopologicalRepresentationItem",
                                    "StepShape_SolidModel",
                                    "StepShape_ShapeRepresentation",
                                    "StepShape_ShapeDefinitionRepresentation",
                                    "StepShape_ContextDependentShapeRepresentation",
                                    "StepRepr_ShapeRepresentationRelationship",
                                    "StepRepr_ItemDefinedTransformation",
                                    "StepRepr_MappedItem",
                                    "StepRepr_RepresentationMap",
                                    "StepRepr_DefinitionalRepresentation",
                                    "StepRepr_ProductDefinitionShape",
                                    "StepRepr_NextAssemblyUsageOccurrence",
                                    "StepGeom_Point",
                                    "StepGeom_Direction",
                                    "StepGeom_Vector",
                                    "StepGeom_Placement",
                                    "StepGeom_Curve",
                                    "StepGeom_Surface"};
      return std::any_of(kinds.begin(), kinds.end(),
                         [&](const char *const kind) { return entity.IsKind(kind); });
    }

    /** A flawed entity would crash the transfer, or drop a body in silence. */
    void
    check_entities(const StepData_StepModel &model)
    {
      const auto refuse = [](const std::string &place, const Handle(Interface_Check) & check) {
        if (check && check->NbFails() > 0)
          throw InputError("It is no well-formed STEP file" + place + ": " +
                           boost::trim_copy(std::string(check->CFail(1))));
      };
      refuse("", model.GlobalCheck(true));
      for (int i = 1; i <= model.NbEntities(); ++i)
        if (model.IsErrorEntity(i) && shapes_the_part(*model.Value(i)))
          refuse(" at #" + std::to_string(model.IdentLabel(model.Value(i))), model.Check(i, true));
    }
  } // namespace

  SurfaceMesh
  parse_step(const std::string &text)
  {
    if (text.size() > std::size_t{1} << 28U)
      throw InputError("It is larger than the limit of 256 MiB for STEP.");
    if (text.rfind("END-ISO-10303-21") == std::string::npos)
      throw InputError("It is cut off: a STEP file ends with END-ISO-10303-21.");
    const Silence silence;
    try
      {
        STEPControl_Reader reader;
        std::istringstream stream(text);
        if (reader.ReadStream("", stream) != IFSelect_RetDone)
          throw InputError("It is no well-formed STEP file.");
        check_entities(*reader.StepModel());
        reader.SetSystemLengthUnit(1);
        reader.TransferRoots();
        if (reader.NbShapes() == 0)
          throw InputError("It holds no solid, and no other shape either.");
        return tessellate(reader.OneShape(), Labeller(reader).labels);
      }
    catch (const Standard_Failure &failure)
      {
        throw InputError(std::string("OpenCASCADE cannot read it: ") + failure.GetMessageString());
      }
  }
#endif
} // namespace isoquad::internal
