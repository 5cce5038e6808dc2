using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdmissionControl.Tests.Architecture;

/// <summary>Keeps out the dense forms of statement that the .NET analysers have no rule for. CONTRIBUTING.md lists them.</summary>
public sealed class PlainStatementTests
{
    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    public void No_statement_packs_several_things_together(string directory)
    {
        var problems = SourceFiles.Parse(directory).SelectMany(FindProblems).ToList();

        Assert.True(problems.Count == 0, $"See CONTRIBUTING.md. In {directory}/:\n{string.Join('\n', problems)}");
    }

    [Theory]
    [InlineData("x = a ? 1 : b ? 2 : 3;", "a conditional expression inside another")]
    [InlineData("x = a ? 1 : throw error;", "a throw inside a conditional expression")]
    [InlineData("_ = a && Run();", "a discard as control flow")]
    [InlineData("x = Read() is var y && y > 0;", "'is var' as a declaration")]
    [InlineData("(a, b) = (1, 2);", "several assignments packed into a tuple")]
    [InlineData("var (a, b) = (1, 2);", "several assignments packed into a tuple")]
    public void A_dense_statement_is_found(string statement, string expected)
    {
        var problem = Assert.Single(FindProblems(SourceFiles.ParseText("file", statement)));

        Assert.Equal($"file:1: {expected}", problem);
    }

    [Theory]
    [InlineData("x = a ? 1 : 2;")]
    [InlineData("_ = Task.Run(Work);")]
    [InlineData("(a, b) = (b, a);")]
    [InlineData("var (a, b) = Read();")]
    [InlineData("pair = (1, 2);")]
    public void A_plain_statement_passes(string statement) => Assert.Empty(FindProblems(SourceFiles.ParseText("file", statement)));

    private static IEnumerable<string> FindProblems(SyntaxTree file)
    {
        foreach (var node in file.GetRoot().DescendantNodes())
        {
            var problem = node switch
            {
                ConditionalExpressionSyntax conditional => CheckConditional(conditional),
                AssignmentExpressionSyntax assignment => CheckAssignment(assignment),
                IsPatternExpressionSyntax { Pattern: VarPatternSyntax } => "'is var' as a declaration",
                _ => null,
            };
            if (problem is not null)
            {
                yield return $"{SourceFiles.Locate(node)}: {problem}";
            }
        }
    }

    private static string? CheckConditional(ConditionalExpressionSyntax conditional)
    {
        if (conditional.DescendantNodes().OfType<ConditionalExpressionSyntax>().Any())
        {
            return "a conditional expression inside another";
        }

        if (conditional.ChildNodes().OfType<ThrowExpressionSyntax>().Any())
        {
            return "a throw inside a conditional expression";
        }

        return null;
    }

    private static string? CheckAssignment(AssignmentExpressionSyntax assignment)
    {
        var isDiscard = assignment.Left is IdentifierNameSyntax { Identifier.Text: "_" };
        if (isDiscard && assignment.Right is not (InvocationExpressionSyntax or AwaitExpressionSyntax))
        {
            return "a discard as control flow";
        }

        var hasSeveralTargets = assignment.Left is TupleExpressionSyntax or DeclarationExpressionSyntax;
        if (hasSeveralTargets && assignment.Right is TupleExpressionSyntax values && !IsSwap(assignment.Left, values))
        {
            return "several assignments packed into a tuple";
        }

        return null;
    }

    private static bool IsSwap(ExpressionSyntax targets, TupleExpressionSyntax values)
    {
        if (targets is not TupleExpressionSyntax targetTuple)
        {
            return false;
        }

        var targetTexts = targetTuple.Arguments.Select(argument => argument.ToString());
        var valueTexts = values.Arguments.Select(argument => argument.ToString());
        return targetTexts.ToHashSet().SetEquals(valueTexts);
    }
}
