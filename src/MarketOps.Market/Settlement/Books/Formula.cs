using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace MarketOps.Market.Settlement;

/// <summary>
/// Arithmetic on named determinants. Its text is the source of the lambda that works it out, so an explanation cannot drift from the amount.
/// A body may use only its parameters, whole numbers, operators, <c>Max</c>, <c>Min</c>, <c>Abs</c> and <see cref="Money.Cents"/>.
/// </summary>
internal sealed partial class Formula
{
    private readonly Body _body;

    private Formula(Delegate lambda, string source, Body body)
    {
        Inputs = [.. lambda.Method.GetParameters().Select(parameter => parameter.Name!)];
        Text = Spaces().Replace(source[(source.IndexOf("=>", StringComparison.Ordinal) + 2)..], " ").Trim();
        _body = body;
    }

    private delegate decimal Body(ReadOnlySpan<decimal> x);

    public string[] Inputs { get; }

    public string Text { get; }

    public static Formula Of(Func<decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") => new(f, source, x => f(x[0]));

    public static Formula Of(Func<decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") => new(f, source, x => f(x[0], x[1]));

    public static Formula Of(Func<decimal, decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") =>
        new(f, source, x => f(x[0], x[1], x[2]));

    public static Formula Of(Func<decimal, decimal, decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") =>
        new(f, source, x => f(x[0], x[1], x[2], x[3]));

    public static Formula Of(Func<decimal, decimal, decimal, decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") =>
        new(f, source, x => f(x[0], x[1], x[2], x[3], x[4]));

    public static Formula Of(Func<decimal, decimal, decimal, decimal, decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") =>
        new(f, source, x => f(x[0], x[1], x[2], x[3], x[4], x[5]));

    public static Formula Of(Func<decimal, decimal, decimal, decimal, decimal, decimal, decimal, decimal> f, [CallerArgumentExpression(nameof(f))] string source = "") =>
        new(f, source, x => f(x[0], x[1], x[2], x[3], x[4], x[5], x[6]));

    /// <param name="inputs">In the order of <see cref="Inputs"/>.</param>
    public decimal Evaluate(ReadOnlySpan<decimal> inputs) => _body(inputs);

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
