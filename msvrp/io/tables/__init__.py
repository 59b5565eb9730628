"""Tables of stops and of distances: CSV files, spreadsheets and data frames."""
