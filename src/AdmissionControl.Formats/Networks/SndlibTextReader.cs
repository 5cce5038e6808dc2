namespace AdmissionControl.Formats;

/// <summary>Reads SNDlib's native format. A file is a series of sections, each a list of records in round brackets.</summary>
internal sealed class SndlibTextReader(string text, FaultList faults)
{
    private readonly Tokenizer _tokenizer = new(text, brackets: "()", hasQuotedStrings: false);
    private readonly NodeBudget _budget = new();
    private readonly Network _network = new("SNDlib native");
    private readonly Dictionary<string, Demand> _demandsById = [];

    // The reader looks one token ahead. This is that token, or null at the end of the file.
    private string? _nextToken;

    // The line of the last token that was consumed, where a syntax error is reported.
    private int _lastTokenLine;

    // The size in Mbit/s of the file's unit, if it states one.
    private double? _unit;

    private int NextTokenLine => _tokenizer.TokenLine;

    /// <exception cref="SyntaxException">The text is not in this format.</exception>
    public Network Read()
    {
        // Load the first token, and skip the "?SNDlib native format" line if there is one.
        ReadToken();
        if (_nextToken is ['?', ..])
        {
            _tokenizer.ReadRestOfLine();
            ReadToken();
        }

        while (_nextToken is not null)
        {
            ReadSection();
        }

        return _network;
    }

    private void ReadSection()
    {
        var name = ReadWord("a section").ToUpperInvariant();
        Action readRecord = name switch
        {
            "META" => ReadMeta,
            "NODES" => ReadNode,
            "LINKS" => ReadLink,
            "DEMANDS" => ReadDemand,
            "ADMISSIBLE_PATHS" => ReadPaths,
            _ => throw UnexpectedToken("META, NODES, LINKS, DEMANDS or ADMISSIBLE_PATHS", name),
        };
        ReadList(readRecord);
    }

    // key = value
    private void ReadMeta()
    {
        // The value is free text that may hold brackets. It is read while the key is still the next token, so that it is not tokenized.
        var value = _tokenizer.ReadRestOfLine().Trim(" \t=").ToString();
        if (string.Equals(_nextToken, "unit", StringComparison.OrdinalIgnoreCase))
        {
            _unit = SndlibUnits.ReadUnit(value, NextTokenLine, faults);
        }

        ReadWord("a key, or )");
    }

    // id [( longitude latitude )]
    private void ReadNode()
    {
        var line = NextTokenLine;
        var site = new Site(line, ReadWord("a node, or )")) { CoordinateKind = CoordinateKind.UsuallyDegrees };
        if (_nextToken == "(")
        {
            var coordinates = ReadWordList();
            if (coordinates is [var x, var y])
            {
                site = site with { X = Numbers.Parse(x.TrimEnd(',')), Y = Numbers.Parse(y) };
            }
        }

        _network.Sites.Add(site);
    }

    // id ( source target ) capacity capacity_cost routing_cost setup_cost ( modules )
    private void ReadLink()
    {
        var line = NextTokenLine;
        var id = ReadWord("a link, or )");
        var (from, to) = ReadEnds();
        var capacity = ReadAmount("a capacity");
        ReadAmount("its cost");
        var routingCost = ReadAmount("a routing cost");
        ReadAmount("a setup cost");

        // The modules are capacity that could be bought, which a model has no use for.
        ReadWordList();

        _network.Links.Add(new Link(line, from, to)
        {
            Id = id,
            Capacity = SndlibUnits.ToCapacity(capacity, _unit),
            Metric = routingCost,
        });
    }

    // id ( source target ) routing_unit demand_value max_path_length
    private void ReadDemand()
    {
        var line = NextTokenLine;
        var id = ReadWord("a demand, or )");
        var (from, to) = ReadEnds();
        var routingUnit = ReadAmount("a routing unit");
        var value = ReadAmount("a demand value");
        var maxHops = ReadHopLimit();

        // A list after the record is allowed and ignored.
        if (_nextToken == "(")
        {
            ReadWordList();
        }

        var traffic = SndlibUnits.ToSpeed(routingUnit * value, _unit);
        var demand = new Demand(line, from, to, traffic) { MaxHops = maxHops };
        _demandsById[id] = demand;
        _network.Demands.Add(demand);
    }

    // demand_id ( path_id ( link_id ... ) ... )
    private void ReadPaths()
    {
        var id = ReadWord("a demand, or )");
        if (!_demandsById.TryGetValue(id, out var demand))
        {
            throw UnexpectedToken("a demand that is listed above", id);
        }

        ReadList(() =>
        {
            ReadWord("a path, or )");
            demand.Paths.Add([.. ReadWordList()]);
        });
    }

    private int ReadHopLimit()
    {
        var word = ReadWord("a hop limit");
        if (word.Equals("UNLIMITED", StringComparison.OrdinalIgnoreCase))
        {
            return int.MaxValue;
        }

        if (!int.TryParse(word, provider: null, out var hops) || hops <= 0)
        {
            throw UnexpectedToken("a hop limit or UNLIMITED", word);
        }

        return hops;
    }

    private (string From, string To) ReadEnds()
    {
        var ends = ReadWordList();
        if (ends.Count != 2)
        {
            throw UnexpectedToken("a source and a target", string.Join(' ', ends));
        }

        return (ends[0], ends[1]);
    }

    private List<string> ReadWordList()
    {
        List<string> words = [];
        ReadList(() => words.Add(ReadWord(expected: ")")));
        return words;
    }

    /// <summary>Reads a list in round brackets, including the brackets.</summary>
    private void ReadList(Action readItem)
    {
        var opening = ReadToken();
        if (opening != "(")
        {
            throw UnexpectedToken("(", opening);
        }

        while (_nextToken != ")")
        {
            readItem();
        }

        ReadToken();
    }

    private double ReadAmount(string expected)
    {
        var word = ReadWord(expected);
        if (Numbers.ParseAmount(word) is not { } amount)
        {
            throw UnexpectedToken($"{expected}, from 0 to 1e18", word);
        }

        return amount;
    }

    /// <param name="expected">What the error message says was expected, if a bracket or the end of the file comes next.</param>
    private string ReadWord(string expected)
    {
        var token = ReadToken();
        if (token is null or "(" or ")")
        {
            throw UnexpectedToken(expected, token);
        }

        return token;
    }

    /// <summary>Consumes the next token and returns it.</summary>
    private string? ReadToken()
    {
        var token = _nextToken;
        _lastTokenLine = NextTokenLine;
        _budget.Spend(values: 1, depth: 1, _lastTokenLine);
        _nextToken = _tokenizer.ReadToken();
        return token;
    }

    private SyntaxException UnexpectedToken(string expected, string? token)
    {
        var found = token is null ? "the end of the file" : SafeText.Quote(token);
        return new SyntaxException(_lastTokenLine, $"not valid SNDlib: expected {expected}, but found {found}");
    }
}
