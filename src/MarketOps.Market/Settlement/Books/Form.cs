using static MarketOps.Market.Settlement.Money;

namespace MarketOps.Market.Settlement;

internal enum Cadence
{
    Interval,
    Hour,
    Day,
}

/// <summary>One column of a worksheet: a determinant that is given, or a working or an amount that a formula makes from columns before it.</summary>
/// <param name="LineItem">The line that a working leads to, or that an amount is billed on.</param>
internal sealed record Column(string Name, string Meaning, string? LineItem = null, string? Formula = null, string[]? Inputs = null, bool IsAmount = false);

/// <summary>A form as it is stored with its worksheets, so that they explain themselves whatever a later release does.</summary>
internal sealed record Layout(string Name, Cadence Cadence, Column[] Columns);

/// <summary>The design of a worksheet: its determinants first, and then what is worked out from them in each row.</summary>
/// <param name="name">Its own among all forms.</param>
internal sealed class Form(string name, Cadence cadence)
{
    private const int WorkingDecimals = 6;

    private readonly List<Column> _columns = [];
    private readonly List<(Formula Formula, int[] Inputs)> _formulas = [];

    public Layout Layout => new(name, cadence, [.. _columns]);

    public Cadence Cadence => cadence;

    public IReadOnlyList<Column> Columns => _columns;

    public int GivenCount => _columns.Count - _formulas.Count;

    /// <summary>The form of one account's part of a pool that is shared by largest remainder. <see cref="Ledger.Share"/> fills it in.</summary>
    public static Form Share(string lineItem, string part, Cadence cadence, string poolMeaning, string weightMeaning) => new Form($"{lineItem}: {part}", cadence)
        .Given("pool", poolMeaning)
        .Given("own", weightMeaning)
        .Given("all", "The same, summed over all who share")
        .Given("oddCent", "What sharing by largest remainder adds, so that the parts sum to the pool")
        .Amount(lineItem, part, Formula.Of((pool, own, all, oddCent) => Cents(pool * own / all) + oddCent));

    /// <summary>The form of what one of the market's own accounts takes on because a rule says so. <see cref="Ledger.Carry"/> fills it in.</summary>
    public static Form Carry(string lineItem, string part, Cadence cadence, string meaning) =>
        new Form($"{lineItem}: {part}", cadence).Given("carried", meaning).Amount(lineItem, part, Formula.Of(carried => carried));

    public Form Given(string column, string meaning)
    {
        _columns.Insert(GivenCount, new(column, meaning));
        return _formulas.Count == 0 ? this : throw new InvalidOperationException($"Form {name} gives {column} after a formula.");
    }

    /// <summary>A step that is not billed. It is rounded to six decimals.</summary>
    public Form Working(string lineItem, string column, string meaning, Formula formula) => With(new(column, meaning, lineItem), formula);

    /// <summary>Money, rounded to the cent in each row. A positive amount is paid by the account.</summary>
    public Form Amount(string lineItem, string part, Formula formula) => With(new(part, $"An amount of {lineItem}", lineItem, IsAmount: true), formula);

    public int IndexOf(string column) =>
        _columns.FindIndex(known => known.Name == column) is >= 0 and var index ? index : throw new InvalidOperationException($"Form {name} has no column {column}.");

    /// <summary>Fills in a row whose determinants are given.</summary>
    public void Complete(Span<decimal> row)
    {
        Span<decimal> inputs = stackalloc decimal[8];
        var column = GivenCount;
        foreach (var (formula, from) in _formulas)
        {
            for (var i = 0; i < from.Length; i++)
                inputs[i] = row[from[i]];
            var value = formula.Evaluate(inputs);
            value = _columns[column].IsAmount ? Cents(value) : Math.Round(value, WorkingDecimals, MidpointRounding.AwayFromZero);

            // A decimal keeps the sign and the places of a zero, which would show in JSON.
            row[column++] = value == 0 ? 0 : value;
        }
    }

    private Form With(Column column, Formula formula)
    {
        _formulas.Add((formula, Array.ConvertAll(formula.Inputs, IndexOf)));
        _columns.Add(column with { Formula = formula.Text, Inputs = formula.Inputs });
        return this;
    }
}
