"""A small table of stops, and the same as spreadsheets hold it."""

HEADER = ["id", "name", "lat", "lon", "weight"]
ROWS = [
    ["depot", "Yard", 50.8467, 4.3525, 0],
    ["007", "Café Zoë", 50.8798, 4.7005, 1250.5],
    ["010", "Müller, Sons", 50.8821, 4.7158, 700],
    ["123", "Dock 4", 51.0543, 3.7174, 1100],
    ["A-9", 'The "Mill"', 51.0362, 3.7108, 899.5],
]
STOPS_CSV = '''\
id,name,lat,lon,weight
depot,Yard,50.8467,4.3525,0
007,Café Zoë,50.8798,4.7005,1250.5
010,"Müller, Sons",50.8821,4.7158,700
123,Dock 4,51.0543,3.7174,1100
A-9,"The ""Mill""",51.0362,3.7108,899.5
'''
IDS = [row[0] for row in ROWS]


def write_sheets(path, sheets):
    """Each kind of file is written by a library that our reader does not use."""
    if path.suffix == ".xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, cell)
        book.save(path)
    else:
        import pandas

        engine = "odf" if path.suffix == ".ods" else "openpyxl"
        with pandas.ExcelWriter(path, engine=engine) as book:
            for name, rows in sheets.items():
                pandas.DataFrame(map(pandas.Series, rows)).to_excel(
                    book, sheet_name=name, header=False, index=False
                )
