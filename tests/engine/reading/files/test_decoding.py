import pytest

from engine.reading.files.decoding import decode

HEADERS = {
    "cp932": ["日付,売上", "年,月,値", "年月,来場者数", "データ,USD", "日時,気温(℃)", "date,終値", "年度,漁獲量"],
    "gbk": ["日期,销量", "年,月,值", "时间,收盘价", "月份,GDP增速", "date,客运量", "年份,粮食产量(万吨)"],
    "big5": ["日期,收盤價", "年月,營業額"],
    "cp949": ["날짜,매출", "일자,종가"],
    "euc_jp": ["日付,売上高"],
    "cp1252": ["Mês,PRODUÇÃO", "Year,Men’s “sales”", "Année,été", "Día,°C,m³,£", "År,Größe,µg", "Date,€,½"],
    "cp1251": ["Дата,Объём продаж за месяц"],
}


@pytest.mark.parametrize(("encoding", "header"), [(name, own) for name, headers in HEADERS.items() for own in headers])
def test_a_short_header_is_enough_to_tell_the_encoding(encoding, header):
    text = header + "\n2020-01,5\n2020-02,7\n"
    assert decode(text.encode(encoding), None)[0] == text
