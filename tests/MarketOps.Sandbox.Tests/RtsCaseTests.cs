using System.Text;
using MarketOps.Contracts;
using MarketOps.Tests;

namespace MarketOps.Sandbox.Tests;

public sealed class RtsCaseTests : IDisposable
{
    private readonly SmallCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public void The_network_keeps_its_numbers_and_a_zero_means_none()
    {
        var network = _case.Load().Network;

        Assert.Equal([(1, "Area 1", 0), (2, "Area 1", 30.5m), (7L, "Area 2", 90)], network.Buses.Select(bus => (bus.PnodeId, bus.Zone, bus.LoadWeight)));
        Assert.Equal(
            [(150, 180, 1), (null, null, 1.02), (120, null, 1)],
            network.Branches.Select(branch => (branch.NormalMw, branch.EmergencyMw, branch.TapRatio)));
    }

    [Fact]
    public void Heat_rates_become_an_offer_of_the_same_cost()
    {
        var units = _case.Load().Generators;
        var (coal, peaker) = (units[0].Costs, units[1].Costs);

        // 80 MW at 12 MMBtu/MWh, $2 and $1 VOM cost $2,000/h, of which $19 x 80 is on the curve.
        Assert.Equal([new(140, 19), new OfferPoint(200, 21)], coal.Curve);
        Assert.Equal((480, 250, 250, 650), (coal.NoLoadCost, coal.HotStart.Cost, coal.WarmStart.Cost, coal.ColdStart.Cost));

        // Its first 10 MW are cheaper than the rest, which no no-load cost can express.
        Assert.Equal([new(10, 36), new OfferPoint(50, 44)], peaker.Curve);
        Assert.Equal(0, peaker.NoLoadCost);
    }

    [Fact]
    public void A_curve_that_starts_above_the_minimum_is_extended_with_a_warning()
    {
        var system = _case.Replace("gen.csv", "200,80", "200,50").Load();

        Assert.Equal((50, 480, 19), (system.Generators[0].MinMw, system.Generators[0].Costs.NoLoadCost, system.Generators[0].Costs.Curve[0].Price));
        Assert.Contains(system.Warnings, warning => warning.Contains("gen.csv, row 2: the cost curve starts at 80 MW"));
    }

    [Fact]
    public void Series_are_read_by_period_and_a_missing_one_is_derived()
    {
        var system = _case.Load();
        var (wind, load, at) = (system.Generators[2].Available!, system.Loads[1].Mw, SmallCase.Midnight.AddMinutes(125));

        Assert.Equal((3, 2.6m, 33), (wind.ForecastMw(at), wind.ActualMw(at), system.Loads[0].Mw.ForecastMw(at)));
        Assert.All(load.Actual, mw => Assert.InRange(mw, 90.5 * 0.985, 90.5 * 1.015));
        Assert.True(load.Actual.Distinct().Count() > 100);
        Assert.Contains(system.Warnings, warning => warning.Contains("MW Load has no REAL_TIME series"));
    }

    [Theory]
    [InlineData("2020-03-08", new[] { 31.0, 32, 34, 35 }, 23)]
    [InlineData("2020-11-01", new[] { 31.0, 32, 32, 33 }, 25)]
    public void A_day_of_24_periods_follows_the_wall_clock(string date, double[] firstHours, int hours)
    {
        var day = DateOnly.ParseExact(date, "O");
        _case.Files["hourly.csv"] = SmallCase.Hourly(day);
        _case.Files.Remove("wind.csv");

        var load = _case.Load(day).Loads[0].Mw;

        Assert.Equal(firstHours, load.Forecast.Take(4));
        Assert.Equal((hours, 12 * hours), (load.Forecast.Count, load.Actual.Count));
    }

    [Fact]
    public void A_series_may_have_a_row_for_each_day_and_periods_of_an_hour()
    {
        var periods = string.Join(',', Enumerable.Range(1, 24));
        _case.Files["wind.csv"] = $"Year,Month,Day,{periods}\n2020,7,15,{periods}";

        Assert.Equal(3, _case.Load().Generators[2].Available!.ActualMw(SmallCase.Midnight.AddMinutes(175)));
    }

    [Fact]
    public void Initial_status_gives_hours_and_output()
    {
        _case.Files["initial_status.csv"] = "peaker,coal\n-3,10\n0,120";

        Assert.Equal(
            [new(true, SmallCase.Midnight.AddHours(-10), 120), new InitialStatus(false, SmallCase.Midnight.AddHours(-3))],
            _case.Load().Generators.Take(2).Select(unit => unit.Initial));
    }

    [Fact]
    public void Two_files_with_their_few_required_columns_are_a_case()
    {
        _case.Files.Clear();
        _case.Files["bus.csv"] = "Bus ID,MW Load\nnorth,40";
        _case.Files["gen.csv"] = "GEN UID,Bus ID,PMax MW\nUnit #1,north,90\nUnit 1,north,10";

        var system = _case.Load();

        Assert.Equal(["Unit-1", "Unit-1-2"], system.Generators.Select(unit => unit.Id));
        Assert.All(system.Loads.Single().Mw.Actual, mw => Assert.Equal(40, mw));
    }

    [Theory]
    [InlineData("nested folders, in another letter case")]
    [InlineData("pointers into folders that were flattened")]
    [InlineData("trailing commas")]
    [InlineData("hours ending, and thousands")]
    [InlineData("files with only a header")]
    [InlineData("fuels as letters")]
    [InlineData("semicolons and decimal commas")]
    [InlineData("a title, empty rows and CRLF")]
    [InlineData("padded, quoted and lower-case cells")]
    [InlineData("UTF-16")]
    public void Another_form_of_the_case_is_the_same_system(string form)
    {
        using var plain = new SmallCase();
        var files = _case.Files;
        void Rewrite(Func<string, string> change) => files.Keys.ToList().ForEach(name => files[name] = change(files[name]));
        switch (form)
        {
            case "nested folders, in another letter case":
                _case.Replace("timeseries_pointers.csv", "hourly.csv", @"..\series\HOURLY.csv").Replace("timeseries_pointers.csv", "wind.", "../SERIES/wind.");
                foreach (var (name, text) in files.ToList())
                {
                    files.Remove(name);
                    files[$"{(text.StartsWith("Year", StringComparison.Ordinal) ? "Series" : "SourceData")}/{name}"] = text;
                }

                break;
            case "pointers into folders that were flattened":
                _case.Replace("timeseries_pointers.csv", "hourly.csv", "../series/Hourly.csv");
                break;
            case "hours ending, and thousands":
                files["hourly.csv"] = System.Text.RegularExpressions.Regex.Replace(files["hourly.csv"], @"(?<=\n2020,7,15,)\d+", hour => $"HE{hour.Value.PadLeft(2, '0')}");
                _case.Replace("gen.csv", "9000,10000", "\"9,000\",\"10,000.00\"");
                break;
            case "trailing commas":
                Rewrite(text => text.Replace("\n", ",\n") + ",");
                break;
            case "files with only a header":
                (files["dc_branch.csv"], files["reserves.csv"], files["initial_status.csv"]) = ("UID,From Bus", "Reserve Product\n", "coal,peaker");
                break;
            case "fuels as letters":
                _case.Replace("gen.csv", "STEAM,Coal", ",C").Replace("gen.csv", "NG", "G").Replace("gen.csv", "WIND,Wind", "NA,W");
                break;
            case "semicolons and decimal commas":
                Rewrite(text => text.Replace(',', ';').Replace('.', ',').Replace(",csv", ".csv"));
                break;
            case "a title, empty rows and CRLF":
                Rewrite(text => "Exported on Monday\r\n\r\n" + text.Replace("\n", "\r\n,,\r\n"));
                break;
            case "padded, quoted and lower-case cells":
                _case.Replace("bus.csv", "Bus ID,", "\"bus id\" , ").Replace("bus.csv", "30.5,1", " \"30.50\" ,1.0");
                _case.Replace("gen.csv", "PMin MW", "pmin_mw").Replace("gen.csv", "HR_avg_0", "HR avg 0");
                break;
        }

        var system = _case.Load(encode: form == "UTF-16" ? text => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)] : null);

        Assert.Equal(plain.Load().Digest, system.Digest);
    }

    [Fact]
    public void One_changed_number_changes_the_digest() =>
        Assert.NotEqual(_case.Load().Digest, _case.Replace("wind.csv", "288,28.8", "288,28.9").Load().Digest);

    [Theory]
    [InlineData("bus.csv", "30.5", "lots", "bus.csv, row 3: 'MW Load' is 'lots', which is not a number")]
    [InlineData("bus.csv", "30.5", "\"1,030\"", "bus.csv, row 3: 'MW Load' is '1,030', which may show thousands or decimals")]
    [InlineData("bus.csv", "30.5", "30,5", "bus.csv, row 3: it has more cells")]
    [InlineData("bus.csv", "2,Birch", "1,Birch", "bus.csv, row 3: the bus 1 is there twice")]
    [InlineData("bus.csv", "90,2", "90,2\nTotal,,,120.5,4", "bus.csv, row 5: 'Bus ID' is 'Total'")]
    [InlineData("bus.csv", "Birch", "\"Birch", "bus.csv, row 3: a quotation mark")]
    [InlineData("branch.csv", "0.01,0.2", "0.01,0", "branch.csv, row 3: 'X' is zero")]
    [InlineData("branch.csv", "L3,7", "L3,8", "branch.csv, row 4: 'From Bus' is 8, which is not in bus.csv")]
    [InlineData("branch.csv", ",X,", ",Y,", "branch.csv, row 1: there is no column 'X'")]
    [InlineData("gen.csv", "200,80", "200,280", "gen.csv, row 2: 'PMin MW' is 280, above the maximum of 200")]
    [InlineData("gen.csv", "9000,10000", "9000,8000", "gen.csv, row 2: 'HR_incr_2' is below the heat rate before it")]
    [InlineData("gen.csv", "50,10,4", "50,10,400", "gen.csv, row 3: 'HR_incr_1' gives $4400.00/MWh")]
    [InlineData("gen.csv", "peaker", "coal", "gen.csv, row 3: the unit coal is there twice")]
    [InlineData("timeseries_pointers.csv", "Area,2", "Area,3", "timeseries_pointers.csv, row 3: '3' is not in the column 'Area'")]
    [InlineData("timeseries_pointers.csv", "hourly", "gone", "timeseries_pointers.csv, row 2: the file gone.csv is missing")]
    [InlineData("hourly.csv", "15,5,35", "15,5,-35", "hourly.csv, row 6: '1' is -35, but must be from 0")]
    [InlineData("hourly.csv", "15,5,35", "15,4,35", "hourly.csv, row 6: row 5 is of the same time")]
    [InlineData("hourly.csv", "15,5,35", "16,5,35", "hourly.csv: there is no row for period 5 of 2020-07-15")]
    [InlineData("hourly.csv", "2020,", "2021,", "hourly.csv: there is no row for 2020-07-15. Its days run from 2021-07-15")]
    public void A_broken_case_is_refused_with_its_file_row_and_cause(string file, string old, string with, string expected) =>
        Assert.Contains(expected, Assert.Throws<CaseException>(() => _case.Replace(file, old, with).Load()).Message);

    [Fact]
    public void A_point_that_may_mark_thousands_is_not_guessed()
    {
        _case.Files["bus.csv"] = "Bus ID;MW Load\n1;1.200";

        Assert.Contains("bus.csv, row 2: 'MW Load' is '1.200', which may show", Assert.Throws<CaseException>(() => _case.Load()).Message);
    }

    [Fact]
    public void A_Windows_code_page_gives_the_same_system_and_a_warning()
    {
        var system = _case.Load(encode: Encoding.Latin1.GetBytes);

        Assert.Equal(_case.Load().Digest, system.Digest);
        Assert.Contains(system.Warnings, warning => warning.Contains("bus.csv, line 4: it is not UTF-8, so it is read as Windows-1252", StringComparison.Ordinal));
    }

    [Fact]
    public void The_published_system_is_read_whole()
    {
        var system = Cases.Load(PublicCases.Find("rts-gmlc"), new(2020, 1, 1), 1, seed: 1);

        // 158 units, less three condensers, the storage unit and the concentrating solar plant.
        Assert.Equal((73, 120, 1, 153), (system.Network.Buses.Count, system.Network.Branches.Count, system.Network.DcLines.Count, system.Generators.Count));
        Assert.Equal(985.02, system.Loads[0].Mw.Forecast[0]);
        Assert.Equal(143.9, system.Generators.Single(unit => unit.Id == "309_WIND_1").Available!.Actual[1]);
    }
}
