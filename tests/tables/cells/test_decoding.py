"""Text in legacy code pages."""
# ruff: noqa: RUF001

import pytest

import qaptain
from qaptain.tables.cells.decoding import decode

ROOMS = [
    ("cp1250", "Przyjęcie towaru,Pakowanie,Wysyłka"),
    ("cp1250", "Cięcie,Montaż,Spawalnia"),
    ("cp1250", "Šatna,Kuchyň,Ředitelství"),
    ("cp1250", "Sklad,Svařovna,Montáž"),
    ("cp1250", "Öltöző,Raktár,Műhely"),
    ("cp1250", "Čekaonica,Skladište,Računovodstvo"),
    ("cp1250", "Recepţie,Bucătărie,Sală"),
    ("iso8859-2", "Montaż,Świetlica,Księgowość"),
    ("cp1254", "Boyahane,Sevkiyat,Döküm,Taşlama"),
    ("cp1254", "Yoğun Bakım,İdare,Çamaşırhane"),
    ("cp1254", "Giriş,Çıkış,Işık"),
    ("cp1257", "Sandėlis,Virtuvė,Dažykla"),
    ("cp1252", "Réception,Crème,Bibliothèque,Dépôt"),
    ("cp1252", "Recepción,Baño,Almacén"),
    ("cp1252", "Recepção,Expedição,Armazém"),
    ("cp1252", "Køkken,Værksted,Møderum"),
    ("cp1252", "Caffè,Qualità,Contabilità"),
    ("cp1252", "Area (m²),Cost (£),Men\u2019s room"),
    ("mac-roman", "Küche,Büro,Röntgen"),
    ("cp850", "Küche,Büro,Röntgen"),
    ("cp1251", "Склад,Приёмная,Бухгалтерия,Столовая"),
    ("cp1253", "Αποθήκη,Γραφείο,Κουζίνα,Υποδοχή"),
    ("cp949", "접수,사무실,창고,회의실,식당"),
    ("cp932", "受付,事務室,倉庫,会議室,レントゲン"),
    ("gb18030", "仓库,车间"),
    ("big5", "倉庫,辦公室,餐廳"),
]


@pytest.mark.parametrize(("encoding", "names"), ROOMS)
def test_a_guess_is_right_and_owns_up(encoding, names, caplog):
    assert decode(names.encode(encoding), "a.csv")[0] == names
    if encoding != "cp1252":
        assert f"guessed: {encoding}" in caplog.text
        assert "--encoding" in caplog.text


@pytest.mark.parametrize("text", ["Küche,Café,Straße", "# Señor Niño\n1,2"])
def test_no_warning_where_no_name_depends_on_the_guess(text, caplog):
    assert (decode(text.encode("cp1252"), "a.csv")[0], caplog.text) == (text, "")


@pytest.mark.parametrize("saved", ["cp1250", "utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("text", ["Łazienka,Sala główna\n", "PÓŁKA,1\n"])
def test_unicode_outranks_the_stated_code_page(text, saved, caplog):
    assert (decode(text.encode(saved), "a.csv", "cp1250")[0], caplog.text) == (text, "")


def test_the_encoding_reaches_every_file(cli, tmp_path):
    (tmp_path / "flow.csv").write_bytes("from,to,trips\nCrčme,Lab,2\n".encode("cp1250"))
    (tmp_path / "rooms.csv").write_bytes("room,x,y\nBańo,0,0\nHall,3,0\n".encode())
    (tmp_path / "now.csv").write_bytes("facility,location\nCrčme,Bańo\nLab,Hall\n".encode("cp1250"))
    flags = "--flow", "flow.csv", "--coordinates", "rooms.csv", "--encoding", "1250", "--json"
    assert cli("evaluate", "now.csv", *flags).json()["cost"] == 6
    assert cli("solve", "--start", "now.csv", *flags).json()["start_cost"] == 6


@pytest.mark.parametrize(
    ("encoding", "cause"),
    [("polish", "not an encoding"), ("hex", "not an encoding"), ("utf8", "line 2: this is not")],
)
def test_a_wrong_encoding_is_refused(tmp_path, encoding, cause):
    (tmp_path / "a.csv").write_bytes("from,to\nŁaźnia,Lab\n".encode("cp1250"))
    with pytest.raises(qaptain.InputError, match=cause):
        qaptain.read(flow=tmp_path / "a.csv", grid="1x2", encoding=encoding)
