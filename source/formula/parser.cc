#include "formula/parser.h"

#include <isoquad/exceptions.h>

#include "arithmetic/box.h"
#include "formula/builtins.h"
#include "formula/lexer.h"
#include "formula/parameters.h"
#include "formula/suggestion.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  namespace
  {
    using Names = std::map<std::string, NodeId, std::less<>>;

    constexpr int power_level = 7;

    /** How tightly a binary operator binds; 0 for any other token. */
    int
    level_of(const Token &token)
    {
      static const std::map<std::string_view, int> levels = {
        {"?", 1}, {"|", 2},  {"||", 2}, {"&", 3},  {"&&", 3},         {"<", 4},
        {">", 4}, {"<=", 4}, {">=", 4}, {"==", 4}, {"!=", 4},         {"+", 5},
        {"-", 5}, {"*", 6},  {"/", 6},  {"%", 6},  {"^", power_level}};
      const auto entry = levels.find(token.text);
      return entry == levels.end() ? 0 : entry->second;
    }

    std::string
    quoted(const std::string_view text)
    {
      return "'" + std::string(text.substr(0, 40)) + "'";
    }

    /** Precedence climbing. Messages are worded outside the recursion, which keeps its frames
     * small. */
    class Parser
    {
    public:
      Parser(const std::string &text, Graph &graph, const Names &names, std::string variables)
        : lexer(text)
        , graph(graph)
        , names(names)
        , variables(std::move(variables))
      {
      }

      NodeId
      whole()
      {
        const NodeId result = expression(1);
        if (lexer.peek().kind != Token::Kind::end)
          fail_after_operand("the end");
        return result;
      }

    private:
      NodeId
      expression(const int lowest_level)
      {
        if (++depth > max_nesting + 1)
          fail_on_depth();
        NodeId left = operand();
        for (int level = 0; (level = level_of(lexer.peek())) >= lowest_level;)
          {
            const Token symbol = lexer.take();
            if (symbol.text == "?")
              {
                const NodeId if_true = expression(1);
                expect(":");
                left = choose_by_nonzero(graph, left, if_true, expression(1));
              }
            else
              left = call(symbol, {left, expression(level == power_level ? level : level + 1)});
          }
        --depth;
        return left;
      }

      NodeId
      operand()
      {
        if (lexer.take_if("-"))
          return graph.unary(Op::negate, expression(power_level));
        if (lexer.take_if("+"))
          return expression(power_level);
        if (lexer.take_if("("))
          {
            const NodeId inner = expression(1);
            expect(")");
            return inner;
          }
        const Token token = lexer.take();
        if (token.kind == Token::Kind::number)
          return graph.constant(token.value);
        if (const auto name = names.find(token.text);
            name != names.end() && (lexer.peek().text != "(" || builtins().count(token.text) == 0))
          return name->second;
        if (token.kind != Token::Kind::name || builtins().count(token.text) == 0 ||
            !lexer.take_if("("))
          fail_on_operand(token);
        Arguments arguments;
        if (lexer.peek().text != ")")
          do
            arguments.push_back(expression(1));
          while (lexer.take_if(","));
        expect(")");
        return call(token, arguments);
      }

      void
      expect(const std::string_view symbol)
      {
        if (!lexer.take_if(symbol))
          fail_after_operand(symbol);
      }

      [[gnu::noinline]] NodeId
      call(const Token &name, const Arguments &arguments)
      {
        const Builtin &builtin = builtins().find(name.text)->second;
        if (builtin.arity == 0 ? arguments.empty() : arguments.size() != builtin.arity)
          lexer.fail(name.position,
                     quoted(name.text) + " takes " +
                       (builtin.arity == 0 ? "at least 1" : std::to_string(builtin.arity)) +
                       (builtin.arity > 1 ? " arguments, not " : " argument, not ") +
                       std::to_string(arguments.size()));
        try
          {
            return builtin.build(graph, arguments);
          }
        catch (const InputError &error)
          {
            lexer.fail(name.position, error.what());
          }
      }

      [[noreturn, gnu::noinline]] void
      fail_on_depth() const
      {
        lexer.fail(lexer.peek().position,
                   "the nesting exceeds the limit of " + std::to_string(max_nesting) +
                     " levels; min, max and sum take any number of arguments");
      }

      [[noreturn, gnu::noinline]] void
      fail_on_operand(const Token &token) const
      {
        if (token.kind != Token::Kind::name)
          lexer.fail(token.position,
                     "expected a number, a name or '(', but " +
                       (token.kind == Token::Kind::end ? "the formula ends"
                                                       : "found " + quoted(token.text)));
        if (builtins().count(token.text) != 0)
          lexer.fail(token.position,
                     "the function " + quoted(token.text) + " needs '(' and its arguments");
        if (token.text == "rand" || token.text == "rand_seed")
          lexer.fail(token.position, "random numbers have no enclosure, so " + quoted(token.text) +
                                       " is not supported");
        const bool is_call = lexer.peek().text == "(";
        std::vector<std::string> known;
        for (const auto &entry : builtins())
          if (is_call && is_name(entry.first))
            known.push_back(entry.first);
        for (const auto &entry : names)
          if (!is_call)
            known.push_back(entry.first);
        const std::string advice = suggestion_for(token.text, known);
        lexer.fail(token.position, "unknown name " + quoted(token.text) +
                                     (advice.empty() ? "" : "; " + advice) +
                                     (is_call ? "" : "; the variables are " + variables));
      }

      [[noreturn, gnu::noinline]] void
      fail_after_operand(const std::string_view expected) const
      {
        const Token &token = lexer.peek();
        if (token.kind == Token::Kind::end)
          lexer.fail(token.position, "the formula ends where " + quoted(expected) + " is missing");
        if (token.kind != Token::Kind::symbol || token.text == "(")
          lexer.fail(token.position, "an operator is missing before " + quoted(token.text) +
                                       "; write a product with '*', as in 2*x");
        lexer.fail(token.position,
                   "unexpected " + quoted(token.text) +
                     (token.text == "," ? "; decimals take a point, as in 0.5" : ""));
      }

      Lexer lexer;
      Graph &graph;
      const Names &names;
      std::string variables;
      unsigned int depth = 0;
    };

    void
    define(Names &names, const std::string &name, const NodeId id)
    {
      if (!is_name(name) || (builtins().count(name) != 0 && !builtins().at(name).is_extension))
        throw InputError(quoted(name) + " cannot name a variable or constant: use letters, digits "
                                        "and '_', and no function's name.");
      if (!names.emplace(name, id).second)
        throw InputError("The name " + quoted(name) + " is given to two variables or constants.");
    }

    std::vector<std::string>
    variable_names(const std::string &variables, const unsigned int dim)
    {
      std::vector<std::string> names = {"x", "y", "z"};
      names.resize(dim);
      if (variables.empty())
        return names;
      boost::split(names, variables, [](const char c) { return c == ','; });
      for (std::string &name : names)
        boost::trim(name);
      if (names.size() != dim && names.size() != dim + 1)
        throw InputError("The list of variables " + quoted(variables) + " must name " +
                         std::to_string(dim) + " coordinates, and may add time.");
      return names;
    }
  } // namespace

  Formula
  parse_formula(const std::string &text,
                const unsigned int dim,
                const std::string &variables,
                const std::map<std::string, double> &constants)
  {
    if (text.size() > max_formula_length)
      throw InputError("The formula has " + std::to_string(text.size()) +
                       " characters; the limit is " + std::to_string(max_formula_length) +
                       ". Simplify it, or sample it on a grid.");
    Graph graph;
    Names names;
    const std::vector<std::string> list = variable_names(variables, dim);
    for (unsigned int i = 0; i < list.size(); ++i)
      define(names, list[i], i < dim ? graph.coordinate(i) : graph.make({Op::time}));
    for (const auto &[name, value] : constants)
      define(names, name, make_parameter(graph, name, value));
    // These yield to a user's own definitions.
    if (variables.empty())
      names.emplace("t", graph.make({Op::time}));
    for (const char *name : {"pi", "Pi", "_pi"})
      names.emplace(name, graph.constant(pi));
    names.emplace("_e", graph.constant(std::exp(1.)));
    NodeId root = Parser(text, graph, names, boost::join(list, ", ")).whole();
    if (!constants.empty())
      {
        const std::vector<NodeId> used = graph.reachable({root});
        for (const auto &constant : constants)
          if (const NodeId id = names.at(constant.first);
              !std::binary_search(used.begin(), used.end(), id))
            root = mention(graph, root, id);
      }
    return graph.formula(root);
  }

  Formula
  parse_surface_formula(const std::string &text,
                        const unsigned int dim,
                        std::map<std::string, double> constants)
  {
    const std::array<std::string, n_axes> names = {"nx", "ny", "nz"};
    for (unsigned int i = 0; i < dim; ++i)
      if (!constants.emplace(names[i], 0).second)
        throw InputError("'" + names[i] +
                         "' is a coordinate of the normal, and cannot be a constant.");
    Graph graph;
    return graph.formula(graph.import(
      parse_formula(text, dim, std::string("x,y,z", 2 * dim - 1), constants),
      [&](NodeId, const Node &node) {
        for (unsigned int i = 0; i < dim; ++i)
          if (node.op == Op::parameter && node.k == name_of(names[i]))
            return graph.coordinate(n_axes + i);
        return node.op == Op::require || node.op == Op::parameter ? node.a : graph.make(node);
      }));
  }
} // namespace isoquad::internal
