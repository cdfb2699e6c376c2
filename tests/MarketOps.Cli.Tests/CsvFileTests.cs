using MarketOps.Cli.Export;

namespace MarketOps.Cli.Tests;

public sealed class CsvFileTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Names_stay_text_and_numbers_stay_whole()
    {
        using (var file = new CsvFile(_scratch["a.csv"], "name,mw"))
        {
            file.Row(CsvFile.Text("=SUM(A1,A2)"), CsvFile.Number(-1.5m, 3));
            file.Row(CsvFile.Text("\t@x"), CsvFile.Number(0.123450m, 3));
            file.Row(CsvFile.Text("a \"b\";=c"), CsvFile.Number(2.000000m, 3));
            file.Publish();
        }

        Assert.Equal(
            "name,mw\n\"'=SUM(A1,A2)\",-1.500\n\"'\t@x\",0.12345\n\"a \"\"b\"\";=c\",2.000\n", File.ReadAllText(_scratch["a.csv"]));
    }

    [Fact]
    public void An_unfinished_file_leaves_the_earlier_one_as_it_was()
    {
        File.WriteAllText(_scratch["a.csv"], "earlier");

        using (var file = new CsvFile(_scratch["a.csv"], "name"))
            file.Row("later");

        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch.Root))));
    }
}
